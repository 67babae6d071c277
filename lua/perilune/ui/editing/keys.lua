-- What an editor needs to know of the keys that this display and its keymap have.
local keys = {}

--- Whether any key has this name.
---@param node perilune.Node
---@param name string
---@return boolean
function keys.has(node, name) return node.scene.key_names[name] == true end

--- Whether any key is a digit.
---@param node perilune.Node
---@return boolean
function keys.has_digits(node)
  for digit = 0, 9 do
    if keys.has(node, tostring(digit)) then return true end
  end
  return false
end

--- Whether this is a telephone keypad without the column of arrows.
---@param node perilune.Node
---@return boolean
function keys.are_twelve(node) return keys.has_digits(node) and not keys.has(node, "down") end

--- Passes the focus on after an edit, on a keypad with no arrows. There the digits type, so enter is
--- the only way out of an editor.
---@param node perilune.Node
function keys.leave(node)
  if node.theme.keys and not keys.has(node, "down") then node.scene:move_focus("enter") end
end

return keys
