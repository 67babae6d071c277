-- Edits an IPv4 address, a date or a time, one part at a time. Whatever keys are pressed, the
-- result is valid.
local formats = {}

--- An edit in progress. Plain data.
---@class perilune.FormatDraft
---@field values integer[] one for each part
---@field part integer the one being edited
---@field typed string the digits that have been typed into it

local OCTET = { min = 0, max = 255, digits = 3, pattern = "%d" }
local YEAR = { min = 1, max = 9999, digits = 4, pattern = "%04d", start = 2000 }
local MONTH = { min = 1, max = 12, digits = 2, pattern = "%02d" }
local DAY = { min = 1, max = 31, digits = 2, pattern = "%02d" }
local HOUR = { min = 0, max = 23, digits = 2, pattern = "%02d" }
local MINUTE = { min = 0, max = 59, digits = 2, pattern = "%02d" }

--- Each format's parts, with the character between them and the longest text that it has.
formats.BY_NAME = {
  ipv4 = { OCTET, OCTET, OCTET, OCTET, separator = ".", longest = "255.255.255.255" },
  date = { YEAR, MONTH, DAY, separator = "-", longest = "2000-01-01" },
  time = { HOUR, MINUTE, separator = ":", longest = "00:00" },
}

local DAYS = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 }

local function days_in(year, month)
  local leap = year % 4 == 0 and (year % 100 ~= 0 or year % 400 == 0)
  return month == 2 and leap and 29 or DAYS[month]
end

local function highest(format, draft, index)
  if format[index] == DAY then return days_in(draft.values[1], draft.values[2]) end
  return format[index].max
end

--- The draft keeps the day that was asked for, so that passing through February does not lose it.
local function value_of(format, draft, index)
  return math.min(draft.values[index], highest(format, draft, index))
end

--- Starts an edit of `text`. A part that is missing or out of range starts at its first value.
---@param format table one of `formats.BY_NAME`
---@param text string
---@return perilune.FormatDraft
function formats.start(format, text)
  local values, next_number = {}, text:gmatch("%d+")
  for index, part in ipairs(format) do
    local value = tonumber(next_number() or "")
    local valid = value and value >= part.min and value <= part.max
    values[index] = valid and value or part.start or part.min
  end
  return { values = values, part = 1, typed = "" }
end

local function is_full(part, typed)
  return #typed == part.digits or typed ~= "" and tonumber(typed) * 10 > part.max
end

--- Makes the typed digits the value of their part. A year of one or two digits is in this century.
local function accept_typed(format, draft)
  if draft.typed == "" then return end
  local part, value = format[draft.part], tonumber(draft.typed)
  if part == YEAR and #draft.typed <= 2 then value = YEAR.start + value end
  draft.values[draft.part] = math.max(part.min, value)
  draft.typed = ""
end

local function move_to(format, draft, index)
  accept_typed(format, draft)
  draft.part = math.max(1, math.min(index, #format))
end

--- A full part keeps the cursor until another digit comes. So "192", then right, does not skip a part.
local function type_digit(format, draft, digit)
  if is_full(format[draft.part], draft.typed) then
    if draft.part == #format then return end
    move_to(format, draft, draft.part + 1)
  end
  local part, typed = format[draft.part], draft.typed .. digit
  local value = tonumber(typed)
  if value > part.max or value < part.min and #typed == part.digits then return end
  draft.typed = typed
end

local function turn(format, draft, by)
  accept_typed(format, draft)
  local lowest = format[draft.part].min
  local count = highest(format, draft, draft.part) - lowest + 1
  draft.values[draft.part] = lowest + (value_of(format, draft, draft.part) - lowest + by) % count
end

local function erase(format, draft)
  if draft.typed == "" then return move_to(format, draft, draft.part - 1) end
  draft.typed = draft.typed:sub(1, -2)
end

--- Applies a key. Besides the keys' own names there are the touch pad's "backspace" and "done".
---@param format table
---@param draft perilune.FormatDraft
---@param key string
---@return "done"|"cancel"|nil outcome nil while the edit goes on
function formats.key(format, draft, key)
  if key:find("^%d$") then
    type_digit(format, draft, key)
  elseif key == "up" or key == "down" then
    turn(format, draft, key == "up" and 1 or -1)
  elseif key == "left" or key == "right" then
    move_to(format, draft, draft.part + (key == "right" and 1 or -1))
  elseif key == format.separator then
    move_to(format, draft, draft.part % #format + 1)
  elseif key == "enter" and draft.typed ~= "" and draft.part < #format then
    -- A telephone keypad has no other key with which to end a short part.
    move_to(format, draft, draft.part + 1)
  elseif key == "enter" or key == "done" then
    accept_typed(format, draft)
    return "done"
  elseif key == "top_left" or key == "*" and draft.part == 1 and draft.typed == "" then
    return "cancel"
  elseif key == "*" or key == "backspace" then
    erase(format, draft)
  end
end

local function part_texts(format, draft)
  local texts = {}
  for index, part in ipairs(format) do texts[index] = part.pattern:format(value_of(format, draft, index)) end
  return texts
end

--- The text of an edit that is done.
---@param format table
---@param draft perilune.FormatDraft
---@return string
function formats.text(format, draft) return table.concat(part_texts(format, draft), format.separator) end

--- What to show of an edit in progress.
---@param format table
---@param draft perilune.FormatDraft
---@return perilune.Entry
function formats.entry(format, draft)
  local texts, index = part_texts(format, draft), draft.part
  local current = texts[index]
  if is_full(format[index], draft.typed) then
    current = format[index].pattern:format(math.min(tonumber(draft.typed), highest(format, draft, index)))
  elseif draft.typed ~= "" then
    current = draft.typed
  end
  local separator = format.separator
  return {
    before = table.concat(texts, separator, 1, index - 1) .. (index > 1 and separator or ""),
    current = current,
    after = (index < #texts and separator or "") .. table.concat(texts, separator, index + 1),
    separated = true,
  }
end

return formats
