-- ui.app: checks what an app module returns.
local keymap = require "perilune.app.keymap"
local models = require "perilune.core.model"
local origin = require "perilune.util.origin"
local properties = require "perilune.ui.properties"
local rotation = require "perilune.render.rotation"
local spelling = require "perilune.util.spelling"

local definition = {}

---@alias perilune.View fun(state: table, app: perilune.App, value: any): perilune.Element

--- What happens when nobody has touched the display for a while.
---@class perilune.Idle
---@field after number milliseconds
---@field backlight? number the brightness meanwhile, 0 to 255
---@field screen? string the screen to return to
---@field on_idle? fun(state: table, app: perilune.App) called on going idle
---@field swallow? boolean false lets the touch or key that ends the idle state also act

--- What every screen has, unless it sets its own. Tables are merged entry by entry.
---@class perilune.Defaults
---@field status? string the right-hand end of the title bar
---@field keys? table<string, function> handlers by key name
---@field outputs? table<integer, boolean> by number
---@field leds? table<integer, "off"|"green"|"red"|"yellow"|boolean> by number
---@field backlight? boolean|number|integer[] on or off, a brightness to 255, or red, green and blue

---@class perilune.AppDefinition
---@field screens table<string, perilune.View> the views, by name
---@field start? string needed if there are several screens
---@field state? table the initial state: plain data
---@field model? string the emulator's default for this app
---@field keymap? "4x4"|"4x3"|table<string, string> a telephone keypad, or names for matrix keys
---@field font? perilune.FontFile|"small"|"normal"|"large" the font of every widget
---@field rotate? 0|90|180|270 turns the picture clockwise on a graphic display, with touches and arrow keys
---@field defaults? fun(state: table, app: perilune.App): perilune.Defaults what every screen has
---@field expose? table<string, "read"|"write"> the state fields to publish under `run --mqtt`
---@field persist? string[] the state fields that survive a restart
---@field idle? perilune.Idle what happens when nobody is there
---@field on_start? fun(state: table, app: perilune.App) called at the start, and after each reload
---@field on_stop? fun(state: table, app: perilune.App) called at the end, and before each reload
---@field package key_layout perilune.KeyLayout
local Definition = {}

local FIELDS = {
  screens = "table", start = "string", state = "table", model = "string", keymap = "string|table",
  font = "font", defaults = "function", expose = "table", persist = "table", idle = "table",
  rotate = "any", on_start = "function", on_stop = "function",
}
local IDLE_FIELDS = {
  after = "size", backlight = "size", screen = "string", on_idle = "function", swallow = "boolean",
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
  local has_one_screen = next(app.screens, first) == nil
  if has_one_screen then app.start = app.start or first end
  if not app.start then return "it has several screens, so name the first with start" end
  return definition.missing_screen(app, app.start)
end

--- Afterwards `keymap` is always a table of names.
local function read_keymap(app)
  local layout, problem = keymap.layout(app.keymap)
  if not layout then return problem end
  app.key_layout = layout
  app.keymap = layout.names
end

local function expose_problem(app)
  for field, access in pairs(app.expose or {}) do
    if type(field) ~= "string" then
      return 'expose gives each state field "read" or "write", as in { target = "write" }'
    elseif app.state[field] == nil then
      return ("expose: state has no field '%s'%s"):format(field, spelling.suggest(field, app.state))
    end
    local problem = properties.mismatch("expose." .. field, { "read", "write" }, access)
    if problem then return problem end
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
  if not ok then return problem end
end

local function idle_problem(app)
  local idle = app.idle
  if not idle then return nil end
  local problem = properties.problem(idle, IDLE_FIELDS)
  if not problem and not idle.after then problem = "it needs after, in milliseconds" end
  if not problem and idle.screen then problem = definition.missing_screen(app, idle.screen) end
  return problem and "idle: " .. problem
end

local function rotate_problem(app) return app.rotate and rotation.problem(app.rotate) end

--- Each returns what is wrong, if anything.
local CHECKS = {
  screens_problem, read_keymap, persist_problem, expose_problem, idle_problem, model_problem, rotate_problem,
}

--- Defines an app. An app's main file returns the result.
---@type fun(app: perilune.AppDefinition): perilune.AppDefinition
definition.new = origin.traced(function(where, given)
  local function refuse_if(problem)
    if problem then origin.raise(where, "ui.app: %s", problem) end
  end
  if type(given) ~= "table" then refuse_if("write it with braces, as in ui.app { ... }") end
  refuse_if(properties.problem(given, FIELDS))
  local app = { where = where, state = {}, persist = {} }
  for name, value in pairs(given) do
    if value then app[name] = value end
  end
  for _, check in ipairs(CHECKS) do refuse_if(check(app)) end
  return setmetatable(app, Definition)
end)

---@param value any
---@return boolean
function definition.is_app(value) return getmetatable(value) == Definition end

return definition
