-- Decides what a key does on a scene. A key is given by the model's name for it.
local key_routing = {}

--- The name by which widgets know a key.
---@param key_layout perilune.KeyLayout
---@param key string
---@return string
function key_routing.name(key_layout, key) return key_layout.names[key] or key end

--- Every name under which a key can reach a handler or a widget, in the order they are tried.
---@param key_layout perilune.KeyLayout
---@param key string
---@return string[]
function key_routing.names(key_layout, key)
  local names = { key }
  names[#names + 1] = key_layout.aliases[key]
  names[#names + 1] = key_layout.names[key]
  names[#names + 1] = key_layout.fallbacks[key]
  return names
end

--- The screen's `keys` or `long_keys`. A dialog shuts them out.
local function screen_handlers(scene, field) return not scene:is_covered() and scene.screen[field] or {} end

local function screen_handler(key_layout, scene, field, key)
  local handlers = screen_handlers(scene, field)
  return handlers[key] or handlers[key_layout.aliases[key]] or handlers[key_routing.name(key_layout, key)]
end

local function offer_key(scene, name, fallback)
  local node = scene.focus
  if node and node.class.key and node.class.key(node, name) then return end
  if fallback then
    local handler = screen_handlers(scene, "keys")[fallback]
    if handler then return handler() end
    return offer_key(scene, fallback)
  end
  if node and name == "enter" and node.class.press then return node.class.press(node, 0) end
  scene:move_focus(name)
end

--- A key goes to the screen's own `keys`, then to the focused widget, and otherwise moves the focus.
---@param key_layout perilune.KeyLayout
---@param scene perilune.Scene
---@param key string
---@return function handler
---@return any ... its arguments
function key_routing.handler(key_layout, scene, key)
  local handler = screen_handler(key_layout, scene, "keys", key)
  if handler then return handler end
  return offer_key, scene, key_routing.name(key_layout, key), key_layout.fallbacks[key]
end

--- What holding a key would run, if anything.
---@param key_layout perilune.KeyLayout
---@param scene perilune.Scene
---@param key string
---@return function?
function key_routing.long_handler(key_layout, scene, key)
  local handler = screen_handler(key_layout, scene, "long_keys", key)
    or screen_handlers(scene, "long_keys")[key_layout.fallbacks[key]]
  if handler then return handler end
  local presses_focus = key_routing.name(key_layout, key) == "enter"
    and not screen_handler(key_layout, scene, "keys", key)
  if presses_focus and scene.focus then return scene.focus.on_long_press or nil end
end

return key_routing
