-- Fits text into a width: shortened with an ellipsis, or broken into lines.
local text = require "perilune.core.text"

local lines = {}

--- How many of `characters`, from `first` on, fit in `width`.
local function count_fitting(font, characters, first, width)
  for index = first, #characters do
    width = width - font:measure(characters[index])
    if width < 0 then return index - first end
  end
  return #characters - first + 1
end

local function without_end_spaces(line) return line:match("^.*[^ ]") or "" end

--- `line`, ending in an ellipsis if it is wider than `width`.
---@param font perilune.Font
---@param line string
---@param width integer
---@return string
function lines.shorten(font, line, width)
  if font:measure(line) <= width then return line end
  local characters, room = text.characters(line), width - font:measure("…")
  local count = count_fitting(font, characters, 1, room)
  if count == 0 then return table.concat(characters, "", 1, math.min(1, #characters)) end
  return without_end_spaces(table.concat(characters, "", 1, count)) .. "…"
end

--- The end of `line` that fits in `width`.
---@param font perilune.Font
---@param line string
---@param width integer
---@return string
function lines.tail(font, line, width)
  local characters, first = text.characters(line), 1
  local excess = font:measure(line) - width
  while excess > 0 and first <= #characters do
    excess = excess - font:measure(characters[first])
    first = first + 1
  end
  return table.concat(characters, "", first)
end

-- Chinese and Japanese have no spaces. A line may end after any character, but not before one of these.
local CLOSING = {}
for _, mark in ipairs(text.characters("、。，．：；！？）」』】》ー")) do CLOSING[mark] = true end

local function is_ideographic(character)
  local codepoint = utf8.codepoint(character)
  return (codepoint >= 0x3000 and codepoint <= 0x9FFF) or (codepoint >= 0xFF00 and codepoint <= 0xFFEF)
end

local function can_end_line(characters, index, first)
  local character, following = characters[index], characters[index + 1]
  if following == " " or (character == "-" and index > first) then return true end
  return is_ideographic(character) and not CLOSING[following]
end

--- Where to end a line that starts at `first` and has room up to `last`: between words, if it has several.
local function break_before(characters, first, last)
  for index = last, first, -1 do
    if can_end_line(characters, index, first) then return index end
  end
  return last
end

--- Adds a paragraph's lines to `result`. Line number `most` takes all that is left.
local function wrap_paragraph(font, paragraph, width, result, most)
  local characters, first = text.characters(paragraph), 1
  repeat
    local last = first + math.max(1, count_fitting(font, characters, first, width)) - 1
    if #result == most - 1 or last >= #characters then
      last = #characters
    else
      last = break_before(characters, first, last)
    end
    table.insert(result, table.concat(characters, "", first, last))
    first = last + 1
    while characters[first] == " " do first = first + 1 end
  until first > #characters
end

--- At most `most` lines, each within `width`. Whatever does not fit leaves an ellipsis.
---@param font perilune.Font
---@param content string
---@param width integer
---@param most integer
---@param wrap? boolean break between words, not only at line feeds
---@return string[] lines
---@return boolean needs_more whether more lines would show more
function lines.fit(font, content, width, most, wrap)
  local result, needs_more = {}, false
  most = math.max(1, most)
  for paragraph in (text.clean(content) .. "\n"):gmatch("(.-)\n") do
    if #result == most then
      needs_more = paragraph ~= ""
      if needs_more then break end
    elseif wrap then
      wrap_paragraph(font, paragraph, width, result, most)
    else
      table.insert(result, paragraph)
    end
  end
  if needs_more then result[most] = result[most] .. "…" end
  if wrap and result[most] then
    -- Spaces at the very end are not worth an ellipsis.
    result[most] = without_end_spaces(result[most])
    needs_more = needs_more or font:measure(result[most]) > width
  end
  for index, line in ipairs(result) do result[index] = lines.shorten(font, line, width) end
  return result, needs_more
end

--- All of `content`, broken into lines that fit in `width`.
---@param font perilune.Font
---@param content string
---@param width integer
---@return string[]
function lines.wrap(font, content, width)
  local result = {}
  for paragraph in (text.clean(content) .. "\n"):gmatch("(.-)\n") do
    wrap_paragraph(font, paragraph, width, result, math.maxinteger)
  end
  return result
end

local function is_right_to_left(codepoint)
  return (codepoint >= 0x590 and codepoint <= 0x7FF) or (codepoint >= 0xFB1D and codepoint <= 0xFEFC)
end

--- Digits, punctuation and symbols have no direction of their own.
local function is_letter(codepoint)
  if codepoint < 0xC0 then return utf8.char(codepoint):find("^[A-Za-z]") ~= nil end
  return codepoint < 0x2000 or (codepoint > 0x2BFF and codepoint <= 0xFFFF)
end

--- The side on which the lines of a paragraph start: the right, if its first letter is Hebrew or Arabic.
---@param first_line string as `fit` or `wrap` gave it
---@return "left"|"right"
function lines.starting_side(first_line)
  for _, codepoint in utf8.codes(first_line) do
    if is_letter(codepoint) then return is_right_to_left(codepoint) and "right" or "left" end
  end
  return "left"
end

--- `content` as one line.
---@param content string|number
---@return string
function lines.single(content) return (text.clean(content):gsub("\n", " ")) end

return lines
