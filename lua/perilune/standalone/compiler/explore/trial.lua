-- An app that the compiler has loaded and started, and on which it tries inputs.
local external_state = require "perilune.standalone.compiler.explore.external_state"
local frames = require "perilune.standalone.compiler.explore.frames"
local sessions = require "perilune.app.session"
local snapshot = require "perilune.standalone.compiler.explore.snapshot"

local trial = {}

--- States, and the inputs that lead from one to another.
---@class perilune.Machine
---@field start perilune.Edge
---@field states perilune.State[] numbered from 1
---@field is_split? boolean each of several parts is in one of its states at any time
---@field unpressed? perilune.State if a part draws the pressed button, its state when none is

--- Controls that share their state, with what they draw. An app that is not split is one part.
---@class perilune.Part
---@field id integer
---@field area? perilune.Box[] where it draws, in a split app
---@field fields? string[] the names of its fields, in a split app

---@class perilune.State
---@field id integer
---@field part perilune.Part
---@field frame perilune.CompiledFrame in a split app, with the other parts as they start
---@field edges perilune.Edge[]
---@field saved perilune.SavedSession
---@field layout string equal for states that show the same controls in the same places
---@field leds integer a bit for each LED that has been set. Until then it keeps its power-up colour.
---@field held? string the path of a widget that waits for the finger to lift
---@field highlights? string the path of the button that it draws pressed

---@class perilune.Edge
---@field input? perilune.TriedInput none for the start
---@field steps perilune.Step[]
---@field effects string equal for equal steps
---@field to perilune.State
---@field also? perilune.State[] the states that it gives to other parts
---@field is_unbound? boolean it does nothing, and has no region

---@class perilune.Trial
---@field session perilune.Session
---@field host perilune.CompilerHost
---@field frames perilune.CompiledFrames
---@field external_state perilune.ExternalState
---@field constants table<any, integer> a number for each thing that the app made at load time
---@field snapshots perilune.Snapshots
---@field start_steps perilune.Step[] what `on_start` did
local Trial = {}
Trial.__index = Trial

--- Runs `on_start`. It runs only once, so what it puts outside the state is constant afterwards.
---@param host perilune.CompilerHost with the app loaded
---@param model perilune.Model
---@param program? perilune.Program to run in place of the host's
---@return perilune.Trial
function trial.start(host, model, program)
  local session = sessions.new(program or host.program, model, host, { standalone = true })
  local self = setmetatable({ session = session, host = host, frames = frames.new(session, host) }, Trial)
  local on_start = session.definition.on_start
  if on_start then session:call(on_start, session.state, session.app) end
  self.start_steps = host:settle(function()
    session:invalidate()
    return self.frames:current()
  end)
  self.external_state = external_state.new(session, host)
  self.constants = self.external_state.constants
  self.snapshots = snapshot.new(session, self.constants)
  self.frames:use_constants(self.constants)
  self.snapshots:key() -- refuses a state that could not be copied
  return self
end

---@return perilune.SavedSession
function Trial:save() return self.session:save(self.constants) end

---@param saved perilune.SavedSession
function Trial:restore(saved) self.session:restore(saved, self.constants) end

--- Gives the session a touch or a key.
---@param input perilune.TriedInput
function Trial:give(input)
  local session = self.session
  if input.key then return session:key(input.key) end
  local box = input.boxes[1]
  if input.action ~= "release" then session:touch("press", box.x, box.y) end
  if input.action ~= "press" then session:touch("release", box.x, box.y) end
end

--- Whether a handler is waiting for the answer to `app:confirm`.
---@return boolean
function Trial:has_question()
  for _, alert in ipairs(self.session.place.alerts) do
    if alert.is_question then return true end
  end
  return false
end

--- How a state looks with a finger on one of its widgets.
---@param state perilune.State
---@param path string
---@return perilune.CompiledFrame
function Trial:pressed_frame(state, path)
  self:restore(state.saved)
  self.session:hold(path)
  return self.frames:current()
end

local function describe(step)
  if step.beep then return ("b%d,%d"):format(step.beep.hz, step.beep.ms) end
  if step.notice then return ("n%q"):format(step.notice) end
  return ("p%d,%d"):format(step.pause, step.frame.id)
end

--- A text that is equal for equal steps.
---@param steps perilune.Step[]
---@return string
function trial.effects_of(steps)
  local parts = {}
  for index, step in ipairs(steps) do parts[index] = describe(step) end
  return table.concat(parts)
end

--- Whether some steps include a delay.
---@param steps perilune.Step[]
---@return boolean
function trial.has_pause(steps)
  for _, step in ipairs(steps) do
    if step.pause then return true end
  end
  return false
end

return trial
