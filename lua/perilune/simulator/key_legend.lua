-- Which keys of the computer's keyboard stand for which keys of the panel, and the legend that says so.
local key_legend = {}

---@class perilune.KeyLegend
---@field keys table<string, string> the panel's key for each keyboard key
---@field caps { label: string, key: string }[] the legend's keys, which the mouse can hold down
---@field hint string the rest of the legend
---@field quits table<string, boolean> the keyboard keys that end the program

local ARROWS = { { "up", "↑" }, { "down", "↓" }, { "left", "←" }, { "right", "→" }, { "enter", "Enter" } }
local CORNERS = { top_left = { "t", "home" }, bottom_left = { "b", "end" } }

local function is_matrix_key(key) return key ~= nil and #key == 1 end

--- The panel's key for each name that the app uses.
local function keys_by_name(model, keymap)
  local keys = {}
  for _, key in ipairs(model.keys) do
    local name = keymap[key] or key
    keys[name] = keys[name] or key
  end
  return keys
end

local function hint(model, keys)
  local sentences = {}
  if model.touch then table.insert(sentences, "Click or drag to touch.") end
  if is_matrix_key(model.keys[1]) then
    local digits = keys["0"] and ", or digits," or ""
    local first, last = model.keys[1], model.keys[#model.keys]
    table.insert(sentences, ("Type %s to %s%s for the keypad."):format(first, last, digits))
  end
  table.insert(sentences, keys.q and "Ctrl-C quits." or "q quits.")
  return table.concat(sentences, " ")
end

---@param model perilune.Model
---@param keymap? table<string, string> an app's names for matrix keys, such as { B = "up" }
---@return perilune.KeyLegend
function key_legend.new(model, keymap)
  local keys, caps = {}, {}
  local named = keys_by_name(model, keymap or {})
  for name, key in pairs(named) do
    if #name == 1 and not name:find("%a") then keys[name] = key end
  end
  -- On a telephone keypad, the enter key is marked with a hash.
  if keys["*"] then keys["#"] = keys["#"] or named.enter end

  for _, arrow in ipairs(ARROWS) do
    local name, label = table.unpack(arrow)
    keys[name] = named[name]
    if named[name] then table.insert(caps, { label = label, key = named[name] }) end
  end
  for _, key in ipairs(model.keys) do
    if is_matrix_key(key) then keys[key:lower()] = key end
    if CORNERS[key] then
      local letter, editing_key = table.unpack(CORNERS[key])
      keys[letter], keys[editing_key] = key, key
      table.insert(caps, { label = letter .. " " .. key:gsub("_", " "), key = key })
    end
  end
  return { keys = keys, caps = caps, hint = hint(model, keys), quits = { q = not keys.q, ["ctrl-d"] = true } }
end

return key_legend
