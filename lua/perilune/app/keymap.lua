-- The names that an app gives to the keys of a matrix keypad.
local spelling = require "perilune.util.spelling"

local keymap = {}

--- The keys that every app can name.
local STANDARD_NAMES = { "up", "down", "left", "right", "enter", "top_left", "bottom_left" }

--- A cross of arrows in the top left corner of the matrix, for apps that name no keys.
local CORNER = {
  A = "top_left", B = "up", F = "left", G = "enter", H = "right", K = "bottom_left", L = "down",
}

--- Telephone keypads. `aliases` gives a key another name for handlers. `fallbacks` gives the key
--- that it acts as when neither the screen nor the focused widget uses it.
local TELEPHONES = {
  ["4x4"] = {
    names = {
      A = "1", B = "2", C = "3", D = "up",
      F = "4", G = "5", H = "6", I = "down",
      K = "7", L = "8", M = "9", N = "left",
      P = "*", Q = "0", R = "enter", S = "right",
    },
    aliases = { R = "#" },
    fallbacks = { P = "top_left" },
  },
  ["4x3"] = {
    names = {
      A = "1", B = "2", C = "3",
      F = "4", G = "5", H = "6",
      K = "7", L = "8", M = "9",
      P = "*", Q = "0", R = "enter",
    },
    aliases = { R = "#" },
    fallbacks = { P = "top_left", B = "up", F = "left", H = "right", L = "down" },
  },
}

--- Each table is indexed by the model's own name for a key.
---@class perilune.KeyLayout
---@field names table<string, string> what widgets are told
---@field aliases table<string, string>
---@field fallbacks table<string, string>

local function is_matrix_key(name) return type(name) == "string" and name:find("^[A-Y]$") ~= nil end

--- Reads an app's `keymap`.
---@param given? string|table<string, string>
---@return perilune.KeyLayout? layout
---@return string? problem
function keymap.layout(given)
  if type(given) == "string" then
    if TELEPHONES[given] then return TELEPHONES[given] end
    return nil, ("there is no keymap '%s'%s"):format(given, spelling.suggest(given, TELEPHONES))
  end
  for key, name in pairs(given or {}) do
    if not is_matrix_key(key) or type(name) ~= "string" then
      return nil, ('keymap names the keys A to Y, as in { B = "up" }; got [%s] = %s'):format(key, name)
    end
  end
  return { names = given or CORNER, aliases = {}, fallbacks = {} }
end

--- The names that widgets can be given on a model. Fallbacks are not among them.
---@param layout perilune.KeyLayout
---@param model perilune.Model
---@return table<string, true>
function keymap.available_names(layout, model)
  local available = {}
  for _, key in ipairs(model.keys) do available[layout.names[key] or key] = true end
  return available
end

--- What is wrong with the names in a screen's `keys` or `long_keys`, if anything.
---@param layout perilune.KeyLayout
---@param handlers table<string, function|false>
---@return string?
function keymap.handlers_problem(layout, handlers)
  local known = {}
  for _, names in ipairs { STANDARD_NAMES, layout.names, layout.aliases } do
    for _, name in pairs(names) do known[name] = true end
  end
  for name in pairs(handlers) do
    if math.type(name) and known[tostring(name)] then
      return ('the name of a key is a string; write ["%s"]'):format(name)
    elseif not known[name] and not is_matrix_key(name) then
      return ("there is no key '%s'%s"):format(name, spelling.suggest(name, known))
    end
  end
end

return keymap
