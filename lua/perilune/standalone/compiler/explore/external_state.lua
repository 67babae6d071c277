-- Watches all that an app keeps outside its state. None of it may change, as no script would.
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local graphics = require "perilune.graphics"
local origin = require "perilune.util.origin"
local refusal = require "perilune.standalone.refusal"
local ui = require "perilune.ui"
local widget = require "perilune.ui.widget"

local external_state = {}

---@class perilune.Outside
---@field constants table<any, integer>
---@field private near perilune.Slot[] compared at every check
---@field private far perilune.Slot[] large constants and the libraries, compared now and then
---@field private session perilune.Session
---@field private host perilune.CompilerHost
local Outside = {}
Outside.__index = Outside

local MOST_NEAR_VALUES, FAR_VALUES_A_CHECK = 1000, 20
local CHANGES =
  "%s changes, but it is outside state, so the display could not remember it; move it into state"

--- A checkpoint of what the app has made, and one of the libraries, to which it could add.
local function survey(session, program, shared)
  local roots = { { program.globals, "" }, { program.definition, "the app" }, { session.app, "app" } }
  for name, module in pairs(program.modules) do table.insert(roots, { module, name }) end
  local own = checkpoint.new(roots, function(value) return shared[value] or value == program.library end)

  roots = { { program.library, "" }, { ui, "ui" }, { graphics, "graphics" } }
  return own, checkpoint.new(roots, function(value) return own.ids[value] or value == session.state end)
end

--- Slots come nearest to the app's code first.
local function watch(self, found, room)
  if found.opaque then
    refusal.raise(checkpoint.place_of(found.opaque) or self.session.definition.where, "%s keeps a coroutine "
      .. "or iterator outside state, and the display could not remember it; use fields of state",
      found.opaque.name)
  end
  for _, slot in ipairs(found.slots) do
    if slot.size <= room then
      self.near[#self.near + 1], room = slot, room - slot.size
    else
      self.far[#self.far + 1], self.far_size = slot, self.far_size + slot.size
    end
  end
end

--- Takes things as they are now for the app's constants.
---@param session perilune.Session
---@param host perilune.CompilerHost
---@return perilune.Outside
function external_state.new(session, host)
  local shared = { [session.state] = true }
  for _, module in pairs(package.loaded) do shared[module] = true end
  local own, libraries = survey(session, host.program, shared)
  local self = setmetatable({
    session = session, host = host, constants = own.ids, shared = shared, near = {}, far = {}, far_size = 0,
    credit = 0,
  }, Outside)
  watch(self, own, MOST_NEAR_VALUES)
  watch(self, libraries, 0)
  for value, id in pairs(libraries.ids) do self.constants[value] = -id end
  host.program.sealed = true
  return self
end

--- Raises if anything has changed.
---@param surely? boolean compare everything, however large
function Outside:check(surely)
  local slot, name = checkpoint.changed(self.near)
  self.credit = self.credit + FAR_VALUES_A_CHECK
  if not slot and (surely or self.culprit or self.credit >= self.far_size) then
    self.credit, slot, name = 0, checkpoint.changed(self.far)
  end
  if slot then error({ slot = slot, name = name }) end
end

local function spy_on(self, slot)
  local last
  local function hook()
    self.culprit = self.culprit or slot:differs() and last
    local info = debug.getinfo(2, "Sl")
    if origin.is_in_app(info) then last = info end
  end
  function self.host.before_code()
    last = origin.find()
    debug.sethook(hook, "lr")
  end
end

--- Calls `explore`. If that ends in a change, it is undone and made again slowly, to find its line.
---@param explore fun(): any
---@return any
function Outside:guard(explore)
  local ok, change = pcall(explore)
  if ok then return change end
  if type(change) ~= "table" or not change.slot then error(change, 0) end
  checkpoint.restore(self.near)
  checkpoint.restore(self.far)
  self.host:abandon()
  spy_on(self, change.slot)
  pcall(explore)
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

--- All that the handlers of the current scene can change, constants aside. Restoring it after each
--- lets one layout serve for all of them.
---@return perilune.Checkpoint
function Outside:inside()
  local session, constants, shared = self.session, self.constants, self.shared
  local scene, roots = session:scene(), { { session.state, "" }, { session.place, "" } }
  for _, layer in ipairs(scene.layers) do add_properties(layer, roots) end
  return checkpoint.new(roots, function(value)
    if constants[value] or shared[value] then return value ~= session.state end
    return type(value) == "table" and (widget.is_element(value) or rawget(value, "scene") == scene)
  end)
end

return external_state
