-- A painter on an emulated display, through the real link, on a virtual clock.
local clock = require "perilune.clock"
local emulator = require "perilune.emulator"
local frame = require "perilune.render.frame"
local painter = require "perilune.render.painter"
local perilune = require "perilune"

local painted = {}

local Rig = {}
Rig.__index = Rig

--- A display that outlives the runs on it.
function painted.unit(name, options)
  options = options or {}
  local model = perilune.model(name, options.firmware)
  return emulator.new(model, { clock = clock.virtual(), paced = options.paced })
end

--- Starts a run. `how.device` stands between the link and the unit. The link is told the model
--- unless `how.unnamed`. With `how.at_once`, every asset is stored before its first frame.
--- `how.keep_alive`, `how.modes` and the text `how.app_source` are as a runner sets them.
function painted.run(unit, how)
  how = how or {}
  local self = setmetatable({ unit = unit, clock = unit.clock, notices = {}, frames = {} }, Rig)
  self.display = assert(perilune.open(how.device or unit, { model = not how.unnamed and unit.model or nil }))
  if how.keep_alive then self.display.link:keep_alive(true) end
  self.painter = painter.new(self.display, {
    modes = how.modes,
    store_at_once = how.at_once,
    app_source = how.app_source and function() return how.app_source end,
    trace = function(bytes, ms) table.insert(self.frames, { bytes = bytes, ms = ms }) end,
    on_notice = function(message) table.insert(self.notices, message) end,
    on_progress = function(sent, total) self.progress = sent / total end,
  })
  return self
end

function Rig:request(paint)
  self.painter:request(function()
    self.picture = frame.new(self.display.model)
    paint(self.picture)
    return self.picture
  end)
end

function Rig:settle()
  assert(self.clock:run_until(function() return self.painter:idle() end, 120000))
  self.clock:advance(50)
end

--- Waits until nothing more is being stored.
function Rig:finish_storing()
  assert(self.clock:run_until(function() return not self.painter:is_storing() end, 600000))
  self:settle()
end

function Rig:writes() return self.unit:status().flash_writes end

function Rig:is_right() return self.unit:canvas() == self.picture:canvas() end

--- Shows a frame, and checks its pixels.
function Rig:show(paint)
  self:request(paint)
  self:settle()
  assert(self:is_right(), "the screen shows the wrong pixels")
end

function Rig:stop()
  self.painter:close()
  self.display:close()
end

return painted
