-- Calls an app's view, and completes the screen that it returns with the app's `defaults`.
local keymap = require "perilune.app.keymap"
local origin = require "perilune.util.origin"
local properties = require "perilune.ui.properties"
local screens = require "perilune.ui.widgets.screen"
local widget = require "perilune.ui.widget"

local views = {}

-- ui.screen checks the values.
local DEFAULTS = { status = "any", keys = "any", outputs = "any", leds = "any", backlight = "any" }

--- These defaults are merged entry by entry. The others are taken whole.
local MERGED = { keys = true, outputs = true, leds = true }

local function merge(base, own)
  local merged = {}
  for key, value in pairs(base) do merged[key] = value end
  for key, value in pairs(own or {}) do merged[key] = value end
  return merged
end

local function key_names_problem(definition, handlers)
  if handlers then return keymap.handlers_problem(definition.key_layout, handlers) end
end

local function defaults_problem(definition, given)
  if type(given) ~= "table" or widget.is_element(given) or given[1] ~= nil then
    return 'it must return a table such as { status = "12:00" }'
  end
  local problem = properties.problem(given, DEFAULTS)
  if problem then return problem end
  local ok, message = pcall(screens, given)
  if not ok then return message:match("ui%.screen: (.*)") or message end
  return key_names_problem(definition, given.keys)
end

local function add_defaults(screen, definition, state, app)
  local given = definition.defaults(state, app) or {}
  local problem = defaults_problem(definition, given)
  if problem then origin.raise(origin.of_function(definition.defaults), "defaults: %s", problem) end

  local checked, own_keys = screens(given), screen.keys or {}
  for name in pairs(given) do
    if MERGED[name] and checked[name] then
      screen[name] = merge(checked[name], screen[name])
    elseif screen[name] == nil then
      screen[name] = checked[name]
    end
  end
  -- `back = true` is the screen's own use of that key.
  if screen.back and given.keys then screen.keys.top_left = own_keys.top_left end
end

--- A screen stays in use if the view later fails, so it must not share a table with the state. A view
--- may also return the same screen each time, so that is not changed.
local function private_copy(screen)
  local copy = merge(screen)
  copy.__index = copy -- an element is the metatable of its nodes
  for _, name in ipairs { "outputs", "leds", "backlight" } do
    if type(copy[name]) == "table" then copy[name] = merge(copy[name]) end
  end
  return setmetatable(copy, getmetatable(screen))
end

--- The screen for a visit. Raises an error that names the app's line if it is wrong.
---@param definition perilune.AppDefinition
---@param visit perilune.Visit
---@param state table
---@param app perilune.App
---@return perilune.Element
function views.screen(definition, visit, state, app)
  local view = definition.screens[visit.screen]
  local screen = view(state, app, visit.value)
  if not widget.is_screen(screen) then
    origin.raise(origin.of_function(view), "the view for '%s' must return ui.screen { ... }",
      visit.screen)
  end
  screen = private_copy(screen)
  local problem = screen.class.check(screen) or key_names_problem(definition, screen.keys)
    or key_names_problem(definition, screen.long_keys)
  if problem then origin.raise(screen.where, "ui.screen: %s", problem) end
  if definition.defaults then add_defaults(screen, definition, state, app) end
  return screen
end

return views
