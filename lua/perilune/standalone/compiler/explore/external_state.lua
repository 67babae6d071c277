-- Rejects apps that change variables outside `state`: scripts cannot store them.
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local graphics = require "perilune.graphics"
local origin = require "perilune.util.origin"
local refusal = require "perilune.standalone.refusal"
local ui = require "perilune.ui"
local widget = require "perilune.ui.widget"

local external_state = {}

---@class perilune.ExternalState
---@field constants table<any, integer>
---@field keeps_state boolean whether a variable of the app refers to the state, so that any code can read it
---@field private small perilune.Slot[] compared at every check
---@field private large perilune.Slot[] large constants and the libraries, compared now and then
---@field private session perilune.Session
---@field private host perilune.CompilerHost
local ExternalState = {}
ExternalState.__index = ExternalState

local MOST_SMALL_VALUES, LARGE_VALUES_PER_CHECK = 1000, 20
local CHANGES =
  "%s changes, but it is outside state, so the display could not remember it; move it into state"

--- A checkpoint of what the app has made, and one of the libraries, to which it could add.
local function survey(session, program, shared)
  local roots = { { program.globals, "" }, { program.definition, "the app" }, { session.app, "app" } }
  for name, module in pairs(program.modules) do table.insert(roots, { module, name }) end
  local keeps_state = false
  local own = checkpoint.new(roots, function(value)
    keeps_state = keeps_state or rawequal(value, session.state)
    return shared[value] or value == program.library
  end)

  roots = { { program.library, "" }, { ui, "ui" }, { graphics, "graphics" } }
  local libraries = checkpoint.new(roots, function(value)
    keeps_state = keeps_state or rawequal(value, session.state)
    return own.ids[value] or value == session.state
  end)
  return own, libraries, keeps_state
end

--- The slots closest to the app's code come first, and are compared at every check while `room` lasts.
local function watch(self, found, room)
  if found.opaque then
    refusal.raise(checkpoint.place_of(found.opaque) or self.session.definition.where, "%s keeps a coroutine "
      .. "or iterator outside state, and the display could not remember it; use fields of state",
      found.opaque.name)
  end
  for _, slot in ipairs(found.slots) do
    if slot.size <= room then
      table.insert(self.small, slot)
      room = room - slot.size
    else
      table.insert(self.large, slot)
      self.large_size = self.large_size + slot.size
    end
  end
end

--- Takes all that is outside the state now as the app's constants.
---@param session perilune.Session
---@param host perilune.CompilerHost
---@return perilune.ExternalState
function external_state.new(session, host)
  for _ in pairs(ui) do end -- loads every widget now, or its first use would count as a change to `ui`
  local shared = { [session.state] = true }
  for _, module in pairs(package.loaded) do shared[module] = true end
  local own, libraries, keeps_state = survey(session, host.program, shared)
  local self = setmetatable({
    session = session, host = host, constants = own.ids, shared = shared, small = {}, large = {},
    large_size = 0, credit = 0, keeps_state = keeps_state,
  }, ExternalState)
  watch(self, own, MOST_SMALL_VALUES)
  watch(self, libraries, 0)
  for value, id in pairs(libraries.ids) do self.constants[value] = -id end
  host.program:seal()
  return self
end

--- Raises if anything has changed.
---@param thoroughly? boolean compare everything, however large
function ExternalState:check(thoroughly)
  local slot, name = checkpoint.changed(self.small)
  self.credit = self.credit + LARGE_VALUES_PER_CHECK
  if not slot and (thoroughly or self.culprit or self.credit >= self.large_size) then
    self.credit = 0
    slot, name = checkpoint.changed(self.large)
  end
  if slot then error({ slot = slot, name = name }) end
end

--- Undoes any change.
function ExternalState:restore()
  checkpoint.restore(self.small)
  checkpoint.restore(self.large)
end

--- Compares a slot after each of the app's own lines, to find the line that changes it. Returns a function
--- that compares it once more, for the last line.
local function watch_lines(self, slot)
  local last
  local function go_to(line)
    self.culprit = self.culprit or slot:differs() and last
    last = line
  end
  local function hook()
    local info = debug.getinfo(2, "Sl")
    if origin.is_in_app(info) then go_to(info) end
  end
  function self.host.before_code()
    go_to(origin.find())
    debug.sethook(hook, "lr")
  end
  return go_to
end

--- Calls `explore`. If that ends in a change, it is undone and made again slowly, to find its line.
---@param explore fun(): any
---@return any
function ExternalState:guard(explore)
  local ok, change = pcall(explore)
  if ok then return change end
  if type(change) ~= "table" or not change.slot then error(change, 0) end
  self:restore()
  self.host:abandon()
  local compare = watch_lines(self, change.slot)
  pcall(explore)
  compare()
  refusal.raise(self.culprit or checkpoint.place_of(change.slot) or self.session.definition.where, CHANGES,
    change.name)
end

local function add_properties(node, roots)
  for name, value in next, getmetatable(node) do
    local kind = type(value)
    if kind == "function" or kind == "table" and name ~= "class" and name ~= "where" then
      roots[#roots + 1] = { value, name }
    end
  end
  for _, child in ipairs(node.children) do add_properties(child, roots) end
end

--- All that the handlers of the current scene can change, except constants. Restoring it after each
--- handler lets one layout serve for all of them.
---@return perilune.Checkpoint
function ExternalState:changeable()
  local session, constants, shared = self.session, self.constants, self.shared
  local scene, roots = session:scene(), { { session.state, "" }, { session.place, "" } }
  for _, layer in ipairs(scene.layers) do add_properties(layer, roots) end
  return checkpoint.new(roots, function(value)
    if constants[value] or shared[value] then return value ~= session.state end
    return type(value) == "table" and (widget.is_element(value) or rawget(value, "scene") == scene)
  end)
end

return external_state
