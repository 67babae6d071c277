-- Watches all that an app keeps outside its state. None of it may change, as no script would.
local checkpoint = require "perilune.compiler.checkpoint"
local origin = require "perilune.origin"
local refusal = require "perilune.compiler.refusal"
local widget = require "perilune.ui.widget"

local outside = {}

---@class perilune.Outside
---@field constants table<any, integer>
---@field private checkpoint perilune.Checkpoint
---@field private session perilune.Session
---@field private host perilune.CompilerHost
local Outside = {}
Outside.__index = Outside

local VALUES_A_CHECK = 1000
local CHANGES =
  "%s changes, but it is outside state, so the display could not remember it; move it into state"

--- Takes things as they are now for the app's constants.
---@param session perilune.Session
---@param host perilune.CompilerHost
---@return perilune.Outside
function outside.new(session, host)
  local program, shared = host.program, { [session.state] = true }
  for _, module in pairs(package.loaded) do shared[module] = true end
  local roots = { { program.globals, "" }, { program.definition, "the app" }, { session.app, "app" } }
  for name, module in pairs(program.modules) do table.insert(roots, { module, name }) end
  local found = checkpoint.new(roots, function(value) return shared[value] end)
  if found.coroutine then
    refusal.raise(checkpoint.place_of(found.coroutine) or program.definition.where,
      "a coroutine is kept outside state, and the display could not remember it; use fields of state")
  end
  program.sealed = true
  return setmetatable({
    session = session, host = host, checkpoint = found, constants = found.ids, shared = shared, credit = 0,
  }, Outside)
end

--- Raises if anything has changed. Large constants are compared only now and then, unless `surely`.
---@param surely? boolean
function Outside:check(surely)
  self.credit = self.credit + VALUES_A_CHECK
  if self.credit < self.checkpoint.size and not (surely or self.culprit) then return end
  self.credit = 0
  local slot, name = self.checkpoint:changed()
  if slot then error({ slot = slot, name = name }) end
end

local function spy_on(self, slot)
  local last
  local function hook()
    self.culprit = self.culprit or slot:differs() and last
    local info = debug.getinfo(2, "Sl")
    if origin.is_apps(info) then last = info end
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
  self.checkpoint:restore()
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

return outside
