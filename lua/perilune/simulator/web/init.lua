-- The simulator in the browser: joins a panel, and the app on it if any, to the web server.
local clock = require("perilune.clock").real()
local controls = require "perilune.simulator.web.controls"
local feed = require "perilune.simulator.web.feed"
local history = require "perilune.simulator.web.history"
local mirror = require "perilune.simulator.web.mirror"
local routes = require "perilune.simulator.web.routes"
local server = require "perilune.simulator.web.server"
local snapshot = require "perilune.simulator.web.snapshot"
local text = require "perilune.simulator.web.text"
local traffic = require "perilune.simulator.web.traffic"

local simulator = {}

local FRAME_MS = 25
local KEPT_MESSAGES, LONGEST_MESSAGE = 200, 4000

---@class perilune.web.Simulator
---@field notice string the URL, in a line for the user
---@field title string
---@field changed fun() anything on the page may be out of date
---@field controls perilune.web.Controls
---@field traffic perilune.web.Traffic
---@field feed perilune.web.Feed
---@field runner? perilune.Runner
---@field mirror? perilune.web.Mirror
local Simulator = {}
Simulator.__index = Simulator

--- With no page open, a change costs nothing: not even a timer.
local function push_soon(self)
  if self.cancel_push or self.closed or self.server.streams == 0 then return end
  self.cancel_push = clock:after(self.pushed + FRAME_MS - clock:now(), function()
    self.cancel_push = nil
    self.pushed = clock:now()
    self.feed:invalidate()
    self.server:wake()
  end)
end

--- The emulator that holds what is on the screen, once there is a display.
---@return perilune.Emulator?
function Simulator:panel()
  if self.mirror then return self.mirror.shadow end
  return self.emulator
end

--- Returns a function that has the next release of a key, or of "touch", count as lost, which an app
--- takes as a cancelled gesture. The app must begin to listen to `display` after this call.
local function canceller(display)
  local cancelled = {}
  local function mark(source, event)
    if event.action ~= "release" or not cancelled[source] then return end
    cancelled[source] = nil
    event.lost = true
  end
  display:on("touch", function(event) mark("touch", event) end)
  display:on("key", function(event) mark(event.name, event) end)
  display:on("reset", function() cancelled = {} end)
  return function(source) cancelled[source] = true end
end

local function attach(self, emulator, baud, cancel, paced)
  self.emulator = emulator
  self.unwatch = emulator and emulator:watch(self.changed)
  self.controls = controls.new(emulator or self.mirror, cancel, paced)
  self.traffic = traffic.new(clock, baud, self.changed)
  self.feed = feed.new(function() return snapshot(self) end, {
    commands = self.traffic.lines, log = self.messages,
  })
end

--- Shows an emulator that other software draws on, or that runs by itself.
---@param emulator perilune.Emulator
---@param paced? boolean whether it was made so
function Simulator:show(emulator, paced)
  self.title = ""
  -- Other software knows no cancelled gesture. The nearest thing is a release that is never reported.
  local function cancel() emulator:inject("lose_release") end
  attach(self, emulator, function() return emulator:status().baud end, cancel, paced)
  self.traffic:overhear(emulator)
end

local function copy_messages(self, kind)
  self.runner:on(kind, function(line)
    self.messages:add { text = text(line, LONGEST_MESSAGE), kind = kind, time = os.date("%H:%M:%S") }
    self.changed()
  end)
end

--- Shows an app that is about to start.
---@param title string
---@param runner perilune.Runner
---@param display perilune.Display
---@param emulator? perilune.Emulator without one, the display is mirrored
function Simulator:follow(title, runner, display, emulator)
  self.runner = runner
  self.title = title
  for _, event in ipairs { "change", "frame", "failure", "reload" } do runner:on(event, self.changed) end
  if not emulator then self.mirror = mirror.new(display, runner, self.changed) end
  attach(self, emulator, function() return display.link.baud end, canceller(display))
  self.traffic:follow(display)
  copy_messages(self, "log")
  copy_messages(self, "print")
end

--- Safe to call twice.
function Simulator:close()
  self.closed = true
  if self.cancel_push then self.cancel_push() end
  if self.unwatch then self.unwatch() end
  if self.mirror then self.mirror:close() end
  self.server:close()
end
Simulator.__close = Simulator.close

--- Starts listening. The page waits until `show` or `follow` gives it a display.
---@param port integer 0 takes a free one
---@return perilune.web.Simulator?, string? message
function simulator.new(port)
  local self = setmetatable({ messages = history.new(KEPT_MESSAGES), pushed = -math.huge }, Simulator)
  function self.changed() push_soon(self) end
  local route, message = routes.new(self)
  if route then self.server, message = server.listen(port, route) end
  if not self.server then return nil, message end
  self.notice = "In a browser: " .. self.server.url
  return self
end

return simulator
