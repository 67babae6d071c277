-- Which keyboard keys stand for which of the panel's, and the legend that says so.
local key_legend = {}

---@class perilune.terminal.Keypad
---@field keys table<string, string> the panel's key for each keyboard key
---@field caps { label: string, key: string }[] the legend's keys, which the mouse can hold down
---@field hint string the rest of the legend
---@field quits table<string, boolean>

local arrows = { { "up", "↑" }, { "down", "↓" }, { "left", "←" }, { "right", "→" }, { "enter", "Enter" } }
local corners = { top_left = { "t", "home" }, bottom_left = { "b", "end" } }

---@param model perilune.Model
---@param keymap? table<string, string> an app's names for matrix keys, such as { B = "up" }
---@return perilune.terminal.Keypad
function key_legend.new(model, keymap)
  local keys, caps, by_role, matrix = {}, {}, {}, false
  local function add(typed, key, label)
    keys[typed] = key
    caps[#caps + 1] = label and { label = label, key = key }
  end

  for _, key in ipairs(model.keys) do
    local role = keymap and keymap[key] or key
    by_role[role] = by_role[role] or key
    if #key == 1 then
      matrix = true
      add(key:lower(), key)
    end
  end
  for _, arrow in ipairs(arrows) do
    local role, label = table.unpack(arrow)
    if by_role[role] then add(role, by_role[role], label) end
  end
  for _, key in ipairs(model.keys) do
    local corner = corners[key]
    if corner then
      add(corner[1], key, corner[1] .. " " .. key:gsub("_", " "))
      add(corner[2], key)
    end
  end

  local hints = {}
  if model.touch then hints[#hints + 1] = "Click or drag to touch." end
  if matrix then
    hints[#hints + 1] = ("Type %s to %s for the keypad."):format(model.keys[1], model.keys[#model.keys])
  end
  hints[#hints + 1] = keys.q and "Ctrl-C quits." or "q quits."
  local quits = { q = not keys.q, ["ctrl-d"] = true }
  return { keys = keys, caps = caps, hint = table.concat(hints, " "), quits = quits }
end

return key_legend
