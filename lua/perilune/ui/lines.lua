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

---@param font perilune.Font
---@param line string
---@param width integer
---@return string
function lines.shorten(font, line, width)
  if font:measure(line) <= width then return line end
  local characters, room = text.characters(line), width - font:measure("…")
  local count = count_fitting(font, characters, 1, room)
  if count == 0 then return table.concat(characters, "", 1, math.min(1, #characters)) end
  return (table.concat(characters, "", 1, count):gsub(" +$", "")) .. "…"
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
    excess, first = excess - font:measure(characters[first]), first + 1
  end
  return table.concat(characters, "", first)
end

local function wrap_paragraph(font, paragraph, width, result, most)
  local characters, first = text.characters(paragraph), 1
  repeat
    local last = first + math.max(1, count_fitting(font, characters, first, width)) - 1
    if #result == most - 1 or last >= #characters then
      last = #characters
    else
      for index = last, first, -1 do
        if characters[index + 1] == " " or characters[index] == "-" and index > first then
          last = index
          break
        end
      end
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
---@return string[]
function lines.fit(font, content, width, most, wrap)
  local result = {}
  most = math.max(1, most)
  for paragraph in (text.clean(content) .. "\n"):gmatch("(.-)\n") do
    if #result == most then
      if paragraph ~= "" then result[most] = result[most] .. "…" end
      break
    elseif wrap then
      wrap_paragraph(font, paragraph, width, result, most)
    else
      table.insert(result, paragraph)
    end
  end
  for index, line in ipairs(result) do result[index] = lines.shorten(font, line, width) end
  return result
end

--- `content` as one line.
---@param content string|number
---@return string
function lines.single(content) return (text.clean(content):gsub("\n", " ")) end

return lines
