-- Adds what an app's `defaults` function returns to the screen that a view returned.
local origin = require "perilune.util.origin"
local properties = require "perilune.ui.properties"
local screens = require "perilune.ui.widgets.screen"
local widget = require "perilune.ui.widget"

local defaults = {}

-- ui.screen checks the values.
local ALLOWED = { status = "any", keys = "any", outputs = "any", leds = "any", backlight = "any" }

--- These are merged entry by entry. The others are taken whole.
local MERGED = { keys = true, outputs = true, leds = true }

local function problem_of(given)
  if type(given) ~= "table" or widget.is_element(given) or given[1] ~= nil then
    return 'it must return a table such as { status = "12:00" }'
  end
  local problem = properties.problem(given, ALLOWED)
  if problem then return problem end
  local ok, message = pcall(screens, given)
  if not ok then return message:match("ui%.screen: (.*)") or message end
end

local function merge(base, own)
  local merged = {}
  for key, value in pairs(base) do merged[key] = value end
  for key, value in pairs(own) do merged[key] = value end
  return merged
end

--- Calls `defaults`, and raises an error at its line if it returns something wrong.
---@param fn fun(state: table, app: perilune.App): perilune.Defaults?
---@param state table
---@param app perilune.App
---@return perilune.Defaults
function defaults.evaluate(fn, state, app)
  local given = fn(state, app) or {}
  local problem = problem_of(given)
  if problem then origin.raise(origin.of_function(fn), "defaults: %s", problem) end
  return given
end

--- A screen with the defaults filled in. It is a copy, since a view may return the same one each time.
---@param screen perilune.Element
---@param given perilune.Defaults
---@return perilune.Element
function defaults.apply(screen, given)
  local copy = merge(screen, {})
  copy.__index = copy -- an element is the metatable of its nodes
  for name, value in pairs(given) do
    if MERGED[name] and value then
      copy[name] = merge(value, screen[name] or {})
    elseif screen[name] == nil then
      copy[name] = value
    end
  end
  -- `back = true` is the screen's own use of that key.
  if screen.back and given.keys then copy.keys.top_left = screen.keys and screen.keys.top_left end
  return setmetatable(copy, getmetatable(screen))
end

return defaults
