-- Splits a client's line into tokens, and reads numbers from them, as LCDd does.
local tokens = {}

local MOST_TOKENS = 39
local LARGEST = 0x7FFFFFFF

local ESCAPES = { n = "\n", r = "\r", t = "\t" }

-- The bytes that end plain text: outside quotes, and inside each kind of quote.
local SPECIAL = '[ \t\\"{]'
local SPECIAL_INSIDE = { ['"'] = '[\\"]', ["{"] = "[\\}]" }

--- A quote may open in the middle of a token, and its end is also the end of the token.
---@return string? token nil if a quote is left open or the line ends in a backslash
---@return integer? position the first byte after the token
local function read_token(line, position)
  local parts = {}
  local special = SPECIAL
  while true do
    local found = line:find(special, position) or #line + 1
    local byte = line:sub(found, found)
    table.insert(parts, line:sub(position, found - 1))
    position = found + 1
    if byte == "\\" then
      local escaped = line:sub(position, position)
      if escaped == "" then return nil end
      table.insert(parts, ESCAPES[escaped] or escaped)
      position = position + 1
    elseif special == SPECIAL and SPECIAL_INSIDE[byte] then
      special = SPECIAL_INSIDE[byte]
    elseif special ~= SPECIAL and byte == "" then
      return nil
    else
      return table.concat(parts), position
    end
  end
end

--- The tokens of one line, or nil if it cannot be parsed.
---@param line string without its line ending
---@return string[]?
function tokens.split(line)
  local list = {}
  local position = line:find("[^ \t]")
  while position do
    local token, after = read_token(line, position)
    if not token or #list == MOST_TOKENS then return nil end
    table.insert(list, token)
    position = line:find("[^ \t]", after)
  end
  return list
end

--- Limits a number to 32 bits, so that later arithmetic cannot overflow.
---@param number number a whole number
---@return integer
function tokens.clamp(number) return math.tointeger(math.max(-LARGEST, math.min(number, LARGEST))) end

--- The decimal number that a token begins with, or 0: "1.5" is 1 and "2abc" is 2.
---@param token string
---@return integer
function tokens.leading_integer(token)
  return tokens.clamp(tonumber(token:match("^%s*([+-]?%d+)") or "") or 0)
end

--- Reads a whole token as a decimal, hexadecimal (0x1F) or octal (017) number.
---@param token string
---@return integer? number
---@return boolean? too_large true if it is a number, but does not fit 64 bits
function tokens.integer(token)
  local sign, digits = token:match("^%s*([+-]?)(%w+)$")
  if not digits then return nil end
  local base = 10
  if digits:find("^0[xX].") then
    base, digits = 16, digits:sub(3)
  elseif digits:find("^0") then
    base = 8
  end
  if not tonumber(digits, base) then return nil end
  local number = 0
  for character in digits:gmatch(".") do
    local digit = tonumber(character, base)
    if number > (math.maxinteger - digit) // base then return nil, true end
    number = number * base + digit
  end
  return sign == "-" and -number or number
end

return tokens
