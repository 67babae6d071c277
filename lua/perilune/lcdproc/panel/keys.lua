-- The names that clients know a display's keys by.
local keys = {}

local NAMES = {
  up = "Up", down = "Down", left = "Left", right = "Right", enter = "Enter", top_left = "Escape",
  bottom_left = "F1",
}

-- As for an app that names no keys, a corner of a matrix stands in for the seven named ones.
local CORNER = require("perilune.app.keymap").layout().names

--- Whether a key may be given a name: one of the seven named keys, or a letter as in LCDd's KeyMap.
---@param key string
---@return boolean
function keys.exists(key) return NAMES[key] ~= nil or key:find("^[A-Y]$") ~= nil end

local function default_name(key) return NAMES[CORNER[key] or key] or key end

--- The clients' name for each of a model's keys.
---@param model perilune.Model
---@param chosen table<string, string> the user's names, by key or by the letter that the key sends
---@return table<string, string>
function keys.names(model, chosen)
  local names = {}
  for _, key in ipairs(model.keys) do
    names[key] = chosen[key] or chosen[string.char(model.key_codes[key])] or default_name(key)
  end
  return names
end

--- The app's keymap. It makes the arrows of a matrix repeat, and labels the keys in the simulators.
---@param chosen table<string, string>
---@return table<string, string>
function keys.keymap(chosen)
  local own_names, keymap = {}, {}
  for own, name in pairs(NAMES) do own_names[name] = own end
  for code = ("A"):byte(), ("Y"):byte() do
    local letter = string.char(code)
    keymap[letter] = own_names[chosen[letter] or default_name(letter)]
  end
  return keymap
end

return keys
