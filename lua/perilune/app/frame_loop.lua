-- Decides when a running app's frames are made, and hands them to its painter.
local drawing = require "perilune.app.drawing"
local rotation = require "perilune.render.rotation"

local frame_loop = {}

---@class perilune.FrameLoopOptions
---@field rotate? perilune.Degrees instead of the app's own
---@field is_idle fun(): boolean whether the app's idle time-out has passed
---@field fix_view fun(): boolean called when the view fails; true if it is worth trying again
---@field on_failure fun(failure: perilune.AppFailure) the view's
---@field on_frame fun(frame: perilune.Frame, scene?: perilune.Scene) no scene if Perilune itself failed
---@field on_request function called when the painter has been asked for a frame

---@class perilune.FrameLoop
---@field private runner perilune.Runner
---@field private options perilune.FrameLoopOptions
---@field private timers table<"draw"|"animate", function> each cancels one
---@field private logged_rotation? boolean
---@field private stopped? boolean
local FrameLoop = {}
FrameLoop.__index = FrameLoop

---@param runner perilune.Runner
---@param options perilune.FrameLoopOptions
---@return perilune.FrameLoop
function frame_loop.new(runner, options)
  return setmetatable({ runner = runner, options = options, timers = {} }, FrameLoop)
end

local function cancel_timer(self, name)
  if self.timers[name] then self.timers[name]() end
  self.timers[name] = nil
end

--- Does nothing if the timer of that name is already running.
local function start_timer(self, name, ms, fn)
  if self.timers[name] or self.stopped then return end
  self.timers[name] = self.runner.clock:after(ms, function()
    self.timers[name] = nil
    self.runner:protect(fn)(self)
  end)
end

--- The display's model, turned as the app is.
---@return perilune.Model
function FrameLoop:model()
  local runner = self.runner
  local degrees = self.options.rotate or runner.program.definition.rotate or 0
  local model = rotation.model(runner.display.model, degrees)
  if degrees ~= 0 and not model.rotate and not self.logged_rotation then
    self.logged_rotation = true
    runner:log(("the %s shows only upright characters, so rotate is ignored"):format(model.name))
  end
  return model
end

--- The display may have been exchanged, or a reload may have changed `rotate`.
function FrameLoop:follow_model()
  local session, model = self.runner.session, self:model()
  if session.model == model then return end
  self.runner:cancel_gesture()
  session:set_model(model)
end

--- A new frame for the current state, which is not sent to the display.
---@return perilune.Frame, perilune.Scene
function FrameLoop:preview()
  local problem = self.runner:problem()
  local broken_save = problem and problem.source == "save" and problem.message or nil
  return drawing.frame(self.runner.session, broken_save, self.options.is_idle())
end

local function animate(self) self.runner:refresh() end

local function make_frame(self)
  local session = self.runner.session
  self:follow_model()
  local frame, scene = self:preview()
  while session.failure and self.options.fix_view() do frame, scene = self:preview() end
  if session.failure then self.options.on_failure(session.failure) end
  cancel_timer(self, "animate")
  if scene.wake then start_timer(self, "animate", scene.wake.ms, animate) end
  self.options.on_frame(frame, scene)
  return frame
end

local function draw(self)
  local runner = self.runner
  runner.painter:request(function()
    local ok, frame = runner:protect(make_frame)(self)
    if ok then return frame end
    -- With no frame for the current state, no output can be known to be right.
    frame = drawing.empty_frame(runner.display.model)
    self.options.on_frame(frame)
    return frame
  end)
  self.options.on_request()
end

--- However often this is called, one turn of the loop makes one frame.
function FrameLoop:draw_soon() start_timer(self, "draw", 0, draw) end

--- Whether a frame is wanted that the painter has not been asked for yet.
---@return boolean
function FrameLoop:is_due() return self.timers.draw ~= nil end

function FrameLoop:stop()
  self.stopped = true
  for name in pairs(self.timers) do cancel_timer(self, name) end
end

return frame_loop
