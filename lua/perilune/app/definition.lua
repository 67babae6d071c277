-- ui.app: checks what an app module returns.
local models = require "perilune.core.model"
local origin = require "perilune.util.origin"
local properties = require "perilune.ui.properties"
local spelling = require "perilune.util.spelling"

local definition = {}

---@alias perilune.View fun(state: table, app: perilune.App): perilune.Element

--- What happens when nobody has touched the display for a while. The waking gesture does nothing.
---@class perilune.Idle
---@field after number milliseconds
---@field backlight? number the brightness meanwhile, 0 to 255
---@field screen? string the screen to return to
---@field on_idle? fun(state: table, app: perilune.App)

---@class perilune.AppDefinition
---@field screens table<string, perilune.View>
---@field start? string needed if there are several screens
---@field state? table the initial state: plain data
---@field model? string the emulator's default for this app
---@field keymap? table<string, string> names for matrix keys
---@field persist? string[] the state fields that survive a restart
---@field idle? perilune.Idle
---@field on_start? fun(state: table, app: perilune.App)
---@field on_stop? fun(state: table, app: perilune.App)
local Definition = {}

local FIELDS = {
  screens = "table", start = "string", state = "table", model = "string", keymap = "table",
  persist = "table", idle = "table", on_start = "function", on_stop = "function",
}
local IDLE_FIELDS = { after = "size", backlight = "size", screen = "string", on_idle = "function" }

--- A cross of arrows in the top left corner of a matrix, for apps that name no keys.
local DEFAULT_KEYMAP = {
  A = "top_left", B = "up", F = "left", G = "enter", H = "right", K = "bottom_left", L = "down",
}

--- Why `name` is not a screen, if it is not.
---@param app perilune.AppDefinition
---@param name any
---@return string?
function definition.missing_screen(app, name)
  if app.screens[name] then return nil end
  return ("there is no screen '%s'%s"):format(name, spelling.suggest(name, app.screens))
end

local function screens_problem(app)
  local first = next(app.screens or {})
  if not first then return "it needs screens = { name = function(state) ... end }" end
  for name, view in pairs(app.screens) do
    if type(name) ~= "string" then return "each screen needs a name, as in { home = home }" end
    local problem = properties.mismatch("screens." .. name, "function", view)
    if problem then return problem end
  end
  app.start = app.start or not next(app.screens, first) and first
  if not app.start then return "it has several screens, so name the first with start" end
  return definition.missing_screen(app, app.start)
end

local function keymap_problem(app)
  for key, name in pairs(app.keymap) do
    if type(key) ~= "string" or not key:find("^[A-Y]$") or type(name) ~= "string" then
      return ('keymap names the keys A to Y, as in { B = "up" }; got [%s] = %s'):format(key, name)
    end
  end
end

local function persist_problem(app)
  for key, field in pairs(app.persist) do
    if math.type(key) ~= "integer" or type(field) ~= "string" then
      return 'persist is a list of state fields, as in { "volume" }'
    elseif app.state[field] == nil then
      return ("persist: state has no field '%s'%s"):format(field, spelling.suggest(field, app.state))
    end
  end
end

local function model_problem(app)
  if not app.model then return nil end
  local ok, problem = pcall(models.new, app.model)
  return not ok and problem or nil
end

local function idle_problem(app)
  local idle = app.idle
  local problem = idle and (properties.problem(idle, IDLE_FIELDS)
    or not idle.after and "it needs after, in milliseconds"
    or idle.screen and definition.missing_screen(app, idle.screen))
  return problem and "idle: " .. problem
end

---@type fun(app: perilune.AppDefinition): perilune.AppDefinition
definition.new = origin.traced(function(where, given)
  local problem = type(given) ~= "table" and "write it with braces, as in ui.app { ... }"
    or properties.problem(given, FIELDS)
  local app = { where = where, state = {}, persist = {}, keymap = DEFAULT_KEYMAP }
  if not problem then
    for name, value in pairs(given) do app[name] = value or app[name] end
    problem = screens_problem(app) or keymap_problem(app) or persist_problem(app) or idle_problem(app)
      or model_problem(app)
  end
  if problem then origin.raise(where, "ui.app: %s", problem) end
  return setmetatable(app, Definition)
end)

---@param value any
---@return boolean
function definition.is_app(value) return getmetatable(value) == Definition end

return definition
