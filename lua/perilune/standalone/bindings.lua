-- The command that ties a key to scripts, and the codes that the key sends otherwise.
local bindings = {}

local SEVEN_KEY_PLACES = {
  top_left = 0, up = 1, right = 2, left = 3, enter = 4, bottom_left = 6, down = 7,
}

--- A key's place in the keypad's grid, counted from 0 along the rows, and the grid's width.
local function place_of(name)
  if SEVEN_KEY_PLACES[name] then return SEVEN_KEY_PLACES[name], 3 end
  return name:byte() - ("A"):byte(), 5
end

--- The command that binds a key.
---@param model perilune.Model
---@param name string the display's name for it
---@param down integer a script's id
---@param up integer
---@return string
function bindings.key(model, name, down, up)
  local place, width = place_of(name)
  local first = model.quirks.scripted_key_origin and 1 or 0
  return model:encode("set_scripted_key", place, first + place // width, first + place % width, down, up)
end

--- What a key sends when it is not bound.
---@param name string the display's name for it
---@return string down, string up
function bindings.codes(name)
  local place = place_of(name)
  return string.char(("A"):byte() + place), string.char(("a"):byte() + place)
end

return bindings
