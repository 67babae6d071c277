-- Reads the image formats that have one bit to a pixel, and so need no library: PBM and XBM.
local core = require "perilune.core.graphics"

local one_bit = {}

local TOO_LARGE = ("the image is over the limit of %d pixels a side"):format(core.max_side)

--- The number in a PBM header at or after `at`, and the place past the space that ends it.
local function pbm_number(bytes, at)
  while bytes:find("^%s*#", at) do at = bytes:match("^%s*#[^\r\n]*()", at) end
  local digits, after = bytes:match("^%s*(%d+)%s()", at)
  return tonumber(digits), after or at
end

---@param bytes string
---@return perilune.Canvas?, string? message
function one_bit.read_pbm(bytes)
  local form = bytes:match("^P([14])")
  local width, after_width = pbm_number(bytes, 3)
  local height, start = pbm_number(bytes, after_width)
  if not (form and width and height) then return nil, "the file is not a PBM image" end
  if math.max(width, height) > core.max_side then return nil, TOO_LARGE end

  local body = bytes:sub(start)
  if form == "4" then
    if #body < (width + 7) // 8 * height then return nil, "the PBM image is cut short" end
    return core.canvas(width, height, body)
  end
  body = body:gsub("[^01]+", "")
  if #body < width * height then return nil, "the PBM image is cut short" end
  local canvas = core.canvas(width, height)
  for at in body:sub(1, width * height):gmatch("()1") do
    canvas:set((at - 1) % width, (at - 1) // width)
  end
  return canvas
end

local function without_comments(source)
  local pieces, at = {}, 1
  while true do
    local opening = source:find("/*", at, true)
    local closing = opening and source:find("*/", opening + 2, true)
    if not closing then break end
    table.insert(pieces, source:sub(at, opening - 1))
    at = closing + 2
  end
  table.insert(pieces, source:sub(at))
  return table.concat(pieces, " ")
end

--- An XBM file is C source: two sizes, and an array whose numbers each have their leftmost pixel in
--- the lowest bit.
---@param bytes string
---@return perilune.Canvas?, string? message
function one_bit.read_xbm(bytes)
  local source = without_comments(bytes)
  local width = tonumber(source:match("#define[ \t]+[%w_.-]*width%s+(%d+)"))
  local height = tonumber(source:match("#define[ \t]+[%w_.-]*height%s+(%d+)"))
  local array_at = source:find("{", 1, true)
  if not (width and height and array_at) then
    return nil, "the XBM image lacks its width, its height or its array"
  end
  if math.max(width, height) > core.max_side then return nil, TOO_LARGE end

  -- The older form of the format has an array of short.
  local bits = source:sub(1, array_at):find("%sshort%s") and 16 or 8
  local next_word = source:gmatch("%w+", array_at)
  local canvas = core.canvas(width, height)
  for y = 0, height - 1 do
    for left = 0, width - 1, bits do
      local word = next_word()
      if not word then return nil, "the XBM image is cut short" end
      local number = math.tointeger(tonumber(word))
      if not number then return nil, "the XBM image's array holds something that is not a number" end
      for bit = 0, bits - 1 do canvas:set(left + bit, y, number >> bit & 1 == 1) end
    end
  end
  return canvas
end

return one_bit
