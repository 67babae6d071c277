-- An app left running on a display, on a paced cable and a virtual clock, and a check of what it shows.
local emulators = require "perilune.emulator"
local perilune = require "perilune"
local planner = require "perilune.render.planner"
local runners = require "perilune.app.runner"
local state_file = require "perilune.app.state_file"
local wire = require "support.wire"

local site = {}

local Site = {}
Site.__index = Site

local CHECK_INTERVAL_MS = 50
local ADDRESS_LOCK = 8
local UPLOAD_LULL_MS, LONGEST_UPLOAD_MS = 15000, 120000

--- Puts a new display on the cable. Its baud rate may be locked, as docs/reliability.md advises.
function Site:plug(name, firmware)
  self.cable:plug(name, { firmware = firmware, paced = true })
  self.unit = self.cable.emulator
  local model = self.unit.model
  if model:has("save_data_lock") and self.locked then
    self.unit:set_paced(false)
    self.unit:write(model:encode("save_data_lock", ADDRESS_LOCK))
    self.unit:set_paced(true)
  end
end

local function count_events(self)
  for name in pairs(self.heard) do
    self.display:on(name, function() self.heard[name] = self.heard[name] + 1 end)
  end
end

function Site:start(app)
  local function log(line) table.insert(self.log, line) end
  self.app = app
  self.runner = assert(runners.new(app, {
    clock = self.clock,
    log = log,
    print = function() end,
    open_store = self.state_path and function() return state_file.open(self.state_path, log) end,
    on_progress = function()
      self.uploads = self.uploads + 1
      self.last_upload = self.clock:now()
    end,
  }))
  self.runner:on("failure", function(failure) self.app_failure = failure.message .. failure.traceback end)
  if self.never_idle then self.runner.program.definition.idle = nil end
  local name = self.unit.model.name
  local named_model = name:find("^MO") and name or nil -- the Economy series does not say what it is
  self.display = assert(perilune.open(self.cable, { model = named_model, redraws = true }))
  count_events(self)
  self.runner:start(self.display)
  return self
end

--- Stops the app as a signal would. `start` can follow.
function Site:stop()
  self.runner:stop()
  self.display:close(200)
end

--- The app's latest failure, which then no longer counts against it.
function Site:take_app_failure()
  local failure = self.app_failure
  self.app_failure = nil
  return failure
end

--- `how` may hold `firmware`, `locked` to lock the baud rate of each display, `never_idle` to turn the
--- app's idle time-out off, and `state_path` for its `persist` fields.
function site.new(name, how)
  how = how or {}
  local cable = wire.new(name)
  local self = setmetatable({
    cable = cable,
    clock = cable.clock,
    home = { name, how.firmware },
    locked = how.locked,
    never_idle = how.never_idle,
    state_path = how.state_path,
    log = {},
    uploads = 0,
    heard = { key = 0, touch = 0, reset = 0, connect = 0, disconnect = 0 },
  }, Site)
  self:plug(name, how.firmware)
  return self
end

function site.open(app, name, how) return site.new(name, how):start(app) end

local function outputs_of_unit(unit)
  local status = unit:status()
  return { backlight = status.backlight and status.brightness or 0, table.unpack(status.outputs) }
end

--- The outputs and light that a frame sets: those that end the same from opposite beginnings.
local function outputs_of_frame(frame, model, clock)
  local bytes, ends = planner.new(model):plan(frame:blank()), {}
  for index, switch in ipairs { "gpo_on", "gpo_off" } do
    local twin <close> = emulators.new(model, { clock = clock })
    for output = 1, model.outputs do twin:write(model:encode(switch, output)) end
    if index == 1 then twin:write(model:encode("backlight_off")) end
    twin:write(bytes)
    ends[index] = outputs_of_unit(twin)
  end
  for name, value in pairs(ends[2]) do
    if ends[1][name] ~= value then ends[1][name] = nil end
  end
  return ends[1]
end

--- How the display differs from the app's newest frame; nil if it does not.
function Site:complaint()
  local frame, model = self.runner.frame, self.display.model
  if not self.display.connected then return "it is not connected" end
  if tostring(model) ~= tostring(self.unit.model) then return "it is taken for a " .. tostring(model) end
  if not frame or not self.runner:idle() then return "it is still being drawn" end
  if frame:canvas() ~= self.unit:canvas() then return "its pixels are wrong" end
  if self.checked_frame ~= frame then
    self.checked_frame = frame
    self.wanted = outputs_of_frame(frame, model, self.clock)
  end
  local actual = outputs_of_unit(self.unit)
  for name, value in pairs(self.wanted) do
    if actual[name] ~= value then return ("its output %s is %s"):format(name, actual[name]) end
  end
end

--- The milliseconds until the display is right, or nil and what is wrong at the limit, which is
--- extended while assets are being uploaded.
function Site:time_until_right(limit)
  local start = self.clock:now()
  while true do
    self.clock:run_until(function() return self.runner:idle() end, CHECK_INTERVAL_MS)
    local complaint, waited = self:complaint(), self.clock:now() - start
    self.cable:take_sent()
    if not complaint then return waited end
    local uploading = self.runner.painter:is_storing() and waited < limit + LONGEST_UPLOAD_MS
      or self.last_upload and self.clock:now() - self.last_upload < UPLOAD_LULL_MS
    if waited >= limit and not uploading then return nil, complaint end
    self.clock:advance(math.max(CHECK_INTERVAL_MS, waited // 100))
  end
end

--- Raises unless the display comes right within `limit` milliseconds, and returns how long it took.
function Site:assert_right(limit)
  local waited, complaint = self:time_until_right(limit)
  if self.app_failure then error("the app failed: " .. self.app_failure, 2) end
  if waited then return waited end
  error(("after %d ms %s; the screen shows\n%s\n%s"):format(limit, complaint,
    self.unit:text(), table.concat(self.log, "\n")), 2)
end

function Site:__close()
  self:stop()
  self.unit:close()
end

return site
