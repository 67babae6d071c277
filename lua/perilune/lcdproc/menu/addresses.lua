-- IP addresses as the menu edits them: padded, with every digit written out, as in 192.000.002.007.
local addresses = {}

local V4 = {
  count = 4, digits = 3, base = 10, largest = 255, separator = ".", padded = "%03d", plain = "%d",
}
local V6 = {
  count = 8, digits = 4, base = 16, largest = 0xFFFF, separator = ":", padded = "%04x", plain = "%x",
}

--- The groups of an address, as numbers. A group that is missing or not valid is 0.
local function read(text, family)
  local before, after = text:match("^(.-)::(.*)$")
  local words = {}
  for word in (before or text):gmatch("[^.:]+") do table.insert(words, word) end
  if after then
    local _, count_after = after:gsub("[^.:]+", "")
    for _ = #words + count_after + 1, family.count do table.insert(words, "0") end
    for word in after:gmatch("[^.:]+") do table.insert(words, word) end
  end
  local groups = {}
  for index = 1, family.count do
    local number = tonumber(words[index] or "0", family.base) or 0
    groups[index] = number >= 0 and number <= family.largest and number or 0
  end
  return groups
end

local function write(groups, family, format)
  local words = {}
  for index, number in ipairs(groups) do words[index] = format:format(number) end
  return table.concat(words, family.separator)
end

---@param text string
---@param v6 boolean
---@return string
function addresses.padded(text, v6)
  local family = v6 and V6 or V4
  return write(read(text, family), family, family.padded)
end

---@param text string
---@param v6 boolean
---@return string
function addresses.unpadded(text, v6)
  local family = v6 and V6 or V4
  return write(read(text, family), family, family.plain)
end

--- Adds 1 or -1 at a digit of a padded address. A group that passes one end goes to the other.
---@param text string
---@param v6 boolean
---@param position integer of the digit in `text`
---@param direction integer
---@return string
function addresses.step(text, v6, position, direction)
  local family = v6 and V6 or V4
  local groups = read(text, family)
  local index = position // (family.digits + 1) + 1
  local digits_after = family.digits - position % (family.digits + 1)
  local number = groups[index] + direction * math.tointeger(family.base ^ digits_after)
  if number > family.largest then number = 0 end
  if number < 0 then number = family.largest end
  groups[index] = number
  return write(groups, family, family.padded)
end

return addresses
