-- A display in software, which `perilune.open` takes in place of a port.
--
--   local panel = emulator.new("VK204-25", { clock = clock.virtual() })
--   panel:write("\254\88Hello")
--   print(panel:text())
local clock = require "perilune.clock"
local core = require "perilune.core.emulator"
local faults = require "perilune.emulator.faults"
local models = require "perilune.core.model"

local emulator = {}

---@class perilune.emulator.Options
---@field clock? perilune.Clock the real one by default
---@field baud? integer saved in the display, and the host's at first; `model.baud` by default
---@field paced? boolean bytes take their time on the wire, and keys their time to debounce
---@field i2c? boolean wired by I2C, so that nothing is sent and `i2c_read` must fetch it
---@field module_type? integer to report in place of its own, for software that knows only others

---@class perilune.emulator.Status
---@field powered boolean
---@field busy boolean bytes, a script or input still wait to be dealt with
---@field outputs boolean[]
---@field leds ("off"|"green"|"red"|"yellow")[]
---@field backlight boolean
---@field brightness integer 0 to 255
---@field contrast integer
---@field color integer[] red, green and blue
---@field keypad_brightness integer
---@field buzzer integer|false its pitch in hertz
---@field beeps integer
---@field cursor? { x: integer, y: integer, block: boolean, underline: boolean }
---@field target? { x: integer, y: integer } where a calibration wants a touch
---@field sliders table<integer, integer> the values of the display's own sliders, by id
---@field baud integer
---@field i2c_address integer
---@field received integer bytes from the host
---@field lost integer those that found the buffer full
---@field ignored integer those dropped by a fault or for lack of power
---@field flash_writes integer

---@class perilune.Emulator
---@field model perilune.Model what it emulates
---@field clock perilune.Clock the clock that it runs on
---@field private on_write? fun(bytes: string)
---@field package core userdata
---@field package host? { on_bytes: fun(bytes: string), on_gone?: fun() }
---@field package unplugged? boolean
local Emulator = {}
Emulator.__index = Emulator

local function wrap(model, machine, on_clock, elapsed)
  local fields = { model = model, core = machine, clock = on_clock, watchers = {} }
  fields.origin = on_clock:now() - elapsed / 1000
  return setmetatable(fields, Emulator)
end

---@private
---@return integer microseconds since it was made
function Emulator:elapsed() return math.floor((self.clock:now() - self.origin) * 1000 + 0.5) end

--- The state machine, brought up to the present.
---@package
function Emulator:current()
  self.core:advance(self:elapsed())
  return self.core
end

---@private
function Emulator:report()
  local machine = self:current()
  local host = self.host
  local lost = self.lost_host
  self.lost_host = nil
  self.touched = false
  local bytes = host and machine:readable() and machine:read()
  local look = self.watchers[1] and machine:fingerprint()
  local changed = look and look ~= self.look
  self.look = look
  self:schedule()

  if lost and lost.on_gone then lost.on_gone() end
  if bytes then host.on_bytes(bytes) end
  if not changed then return end
  local watchers = table.move(self.watchers, 1, #self.watchers, 1, {}) -- a watcher may cancel itself
  for _, watcher in ipairs(watchers) do
    if watcher.fn then watcher.fn() end
  end
end

--- Keeps a timer only while there is both something to wait for and someone to tell.
---@private
function Emulator:schedule()
  local has_bytes_for_host = self.host and self.core:readable()
  local has_news_for_watchers = self.watchers[1] and self.touched
  local due
  if self.lost_host or has_bytes_for_host or has_news_for_watchers then
    due = 0
  elseif self.host or self.watchers[1] then
    due = self.core:next()
  end
  if due == self.due then return end
  if self.cancel_timer then self.cancel_timer() end
  self.due = due
  self.cancel_timer = due and self.clock:after((due - self:elapsed()) / 1000, function()
    self.due, self.cancel_timer = nil, nil
    self:report()
  end)
end

--- Calls a method of the state machine that may change it.
---@package
---@param method string
function Emulator:act(method, ...)
  local machine = self:current()
  local result, message = machine[method](machine, ...)
  self.touched = true
  self:schedule()
  return result, message
end

--- Connects a host, in place of any other. Both functions are called from the clock.
---@param on_bytes fun(bytes: string)
---@param on_gone? fun() the cable was pulled
---@return true? ok
---@return string? message
function Emulator:attach(on_bytes, on_gone)
  assert(type(on_bytes) == "function", "attach needs a function to take the display's bytes")
  if self.closed then return nil, "the emulator is closed" end
  if self.unplugged then return nil, "the emulator is unplugged" end
  self.host = { on_bytes = on_bytes, on_gone = on_gone }
  self:read() -- what it sent before is for nobody
  self:port_opened()
  return true
end

--- The moment after which the "open" faults occur.
---@package
function Emulator:port_opened() self:act("open") end

--- Disconnects the host, without telling it.
function Emulator:detach()
  self.host, self.lost_host = nil, nil
  self:schedule()
end

--- Has `listener` called with all that the host writes. The simulator's page lists commands this way.
---@package
---@param listener fun(bytes: string)
function Emulator:overhear(listener) self.on_write = listener end

--- Sends the display bytes. Unpaced, they have had their effect on return.
---@param bytes string
function Emulator:write(bytes)
  if self.on_write then self.on_write(bytes) end
  if not self.unplugged then self:act("write", bytes) end
end

--- What the display has sent while no host was attached.
---@return string
function Emulator:read() return self:current():read() end

--- Reads as an I2C master does; a byte is 0 when the display has nothing to say.
---@param count integer
---@return string
function Emulator:i2c_read(count) return self:current():i2c_read(count) end

--- Sets the host's rate. Unless it is within 3% of the display's, both hear garbage.
---@param rate integer
function Emulator:set_baud(rate) self:act("set_baud", rate) end

--- Changes whether bytes take their time on the wire, and keys their time to debounce.
---@param paced boolean
function Emulator:set_paced(paced) self:act("set_paced", paced) end

--- How many written bytes have yet to cross the wire.
---@return integer
function Emulator:backlog() return self:current():backlog() end

--- Presses, drags or lifts a finger at a pixel. It raises an error on a model with no touch panel.
---@param action "press"|"drag"|"release"
---@param x integer
---@param y integer
---@param pressure? integer up to 65535, which is the default
function Emulator:touch(action, x, y, pressure)
  if not self.model.touch then error(("the %s has no touch panel"):format(self.model.name), 2) end
  self:act("touch", action, x, y, pressure)
end

--- Presses or releases a key. It raises an error if the model has no such key.
---@param name string one of `model.keys`
---@param down boolean
function Emulator:key(name, down)
  if self:act("key", name, down) then return end
  local keys = self.model.keys
  local choices = keys[1] and "its keys are " .. table.concat(keys, ", ") or "it has no keys"
  error(("the %s has no key '%s'; %s"):format(self.model.name, name, choices), 2)
end

--- Switches the display on or off. All that was not saved is lost.
---@param on boolean
function Emulator:power(on) self:act("power", on) end

--- Switches the display off and on again.
function Emulator:power_cycle()
  self:power(false)
  self:power(true)
end

--- A copy of the pixels; on a character model 5x8 dots for each cell.
---@return perilune.Canvas
function Emulator:canvas() return self:current():canvas() end

--- The rows of a character model, or the whole glyphs on a graphic one, a line at a time.
---@return string
function Emulator:text() return self:current():text() end

--- What can be seen and heard beside the screen, and counts of what has happened.
---@return perilune.emulator.Status
function Emulator:status() return self:current():status() end

--- Calls `fn` from the clock after anything that can be seen or heard has changed.
---@param fn fun()
---@return function cancel safe to call twice
function Emulator:watch(fn)
  assert(type(fn) == "function", "watch needs a function")
  local watcher = { fn = fn }
  if not self.watchers[1] then self.look = self:current():fingerprint() end
  table.insert(self.watchers, watcher)
  self:schedule()
  return function()
    watcher.fn = nil
    for index, other in ipairs(self.watchers) do
      if other == watcher then table.remove(self.watchers, index) end
    end
    self:schedule()
  end
end

--- Puts a file in place with no transfer, replacing any with that id; no bytes removes it.
---@param kind string
---@param id integer
---@param bytes? string
---@return true? ok
---@return string? message
function Emulator:store(kind, id, bytes) return self:act("store", kind, id, bytes) end

--- The bytes of a stored file, read with no transfer; nil if there is none.
---@param kind string
---@param id integer
---@return string?
function Emulator:file(kind, id) return self:current():file(kind, id) end

--- Lists the stored files.
---@return { kind: string, id: integer, size: integer }[]
function Emulator:files() return self:current():files() end

local function from_hexadecimal(pair) return string.char(tonumber(pair, 16)) end

--- Puts a DS18B20 on the 1-Wire bus, or changes its temperature; with none, takes it off.
---@param rom string 8 bytes or 16 hexadecimal digits; the CRC at the end may be left off
---@param celsius? number
function Emulator:add_thermometer(rom, celsius)
  if type(rom) == "string" and #rom >= 14 and rom:find("^%x+$") then
    rom = rom:gsub("..", from_hexadecimal)
  end
  self:act("thermometer", rom, celsius)
end

--- Makes it misbehave; see docs/emulator.md.
---@param fault string
---@param ... any
function Emulator:inject(fault, ...) faults.inject(self, fault, ...) end

--- Pulls the cable out, or pushes it back.
---@package
---@param unplugged boolean
function Emulator:set_unplugged(unplugged)
  self.unplugged = unplugged
  if not unplugged then return end
  self.lost_host = self.host or self.lost_host
  self.host = nil
  self:act("cut_wire")
end

--- A twin in the same state, with no host or watchers. It is cheap: files are shared until written.
---@param on_clock? perilune.Clock the same one by default
---@return perilune.Emulator
function Emulator:copy(on_clock)
  return wrap(self.model, self:current():copy(), on_clock or self.clock, self:elapsed())
end

--- Lets go of the host, the watchers and the clock. The screen can still be read.
function Emulator:close()
  for _, watcher in ipairs(self.watchers) do watcher.fn = nil end
  if self.cancel_recovery then self.cancel_recovery() end
  self.closed = true
  self.watchers = {}
  self:detach()
end
Emulator.__close = Emulator.close

local OPTIONS = { clock = true, baud = true, paced = true, i2c = true, module_type = true }

--- A display as it leaves the factory, showing its start screen.
---@param model string|perilune.Model
---@param options? perilune.emulator.Options
---@return perilune.Emulator
function emulator.new(model, options)
  options = options or {}
  for name in pairs(options) do
    if not OPTIONS[name] then
      local known = "clock, baud, paced, i2c and module_type"
      error(("an emulator has no option '%s'; it has %s"):format(name, known), 2)
    end
  end
  if type(model) == "string" then model = models.new(model) end
  local baud = options.baud or model.baud
  local machine = core.new(model, baud, options.paced, options.i2c, options.module_type)
  return wrap(model, machine, options.clock or clock.real(), 0)
end

return emulator
