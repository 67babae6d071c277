-- A pretend machine for the preloaded shim: serial ports and an I2C bus with emulators on them.
local emulators = require "perilune.emulator"
local file = require "perilune.util.file"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

-- A peer may be gone before it is written to.
require("perilune.core.port").survive_broken_pipes()

local devices = {}

local Machine = {}
Machine.__index = Machine

function devices.new()
  local root = scratch.folder { log = "", ["dev/.keep"] = "", ["sys/class/tty/tty1/dev"] = "4:1\n" }
  return setmetatable({ root = root, closers = {} }, Machine)
end

local function put(self, path, contents)
  assert(file.make_folder(file.folder(self.root .. path)))
  assert(file.write(self.root .. path, contents))
end

local function attach_emulator(self, model, options)
  local emulator = emulators.new(model, options)
  table.insert(self.closers, 1, function() emulator:close() end)
  return emulator
end

--- Adds /dev/NAME, as sysfs shows a USB adapter if `usb` has its ids, else as a UART of `usb.type`.
function Machine:add_port(name, usb, model)
  local home = usb.vendor and ("/devices/usb1/%s/1-1:1.0/%s"):format(name, name)
    or "/devices/platform/" .. name
  put(self, ("/sys%s/tty/%s/dev"):format(home, name), "188:0\n")
  assert(uv.fs_symlink("../..", ("%s/sys%s/tty/%s/device"):format(self.root, home, name)))
  assert(uv.fs_symlink(("../..%s/tty/%s"):format(home, name),
    self.root .. "/sys/class/tty/" .. name))
  if usb.vendor then
    local fields = { busnum = 1, devnum = 2, idVendor = usb.vendor, idProduct = usb.product }
    fields.product = usb.name
    for field, value in pairs(fields) do
      put(self, ("/sys/devices/usb1/%s/%s"):format(name, field), value .. "\n")
    end
  else
    put(self, ("/sys%s/tty/%s/type"):format(home, name), usb.type .. "\n")
  end
  if not model then return nil end
  local emulator = attach_emulator(self, model)
  table.insert(self.closers, 1, assert(pty.serve(emulator, self.root .. "/dev/" .. name)).close)
  return emulator
end

local function serve_transactions(client, bus)
  local pending = ""
  client:read_start(function(_, bytes)
    if not bytes then return client:close() end
    pending = pending .. bytes
    if #pending < 12 then return end
    local direction, address, byte, size, time = ("<c1Bc1Bi8"):unpack(pending)
    pending = ""
    table.insert(bus.transactions, { direction = direction, size = size, time = time / 1000 })
    local is_ours = address == bus.emulator:status().i2c_address // 2
    if not is_ours or bus.refuses() then return client:write("\0\0") end
    if direction == "w" then bus.emulator:write(byte) end
    client:write("\1" .. (direction == "r" and bus.emulator:i2c_read(1) or "\0"))
  end)
end

--- Adds /dev/i2c-1 with a display on it. The result logs the `transactions`.
function Machine:add_bus(model)
  put(self, "/dev/i2c-1", "")
  local bus = { emulator = attach_emulator(self, model, { i2c = true }) }
  bus.transactions, bus.refuses = {}, function() return false end

  local server, folder = uv.new_pipe(), assert(uv.fs_open(self.root, "r", 0))
  assert(server:bind(("/proc/self/fd/%d/bus"):format(folder)))
  server:listen(4, function()
    local client = uv.new_pipe()
    server:accept(client)
    serve_transactions(client, bus)
  end)
  table.insert(self.closers, 1, function()
    server:close()
    uv.fs_close(folder)
  end)
  return bus
end

--- Starts perilune on this machine; `how` is as for `process.start`.
function Machine:start(how)
  how.env = how.env or {}
  how.env.SHIM_ROOT = self.root
  how.env.LD_LIBRARY_PATH = os.getenv("PERILUNE_BUILD") .. "/tests"
  how.env.LD_PRELOAD = "devices.so"
  how.env.ASAN_OPTIONS = "verify_asan_link_order=0:" .. (os.getenv("ASAN_OPTIONS") or "")
  -- A shim that failed to load would only draw a warning, and leave the real ports in reach.
  local folder = how.env.LD_LIBRARY_PATH
  assert(uv.fs_stat(folder .. "/devices.so") and not folder:find "[:;]", "no usable shim")
  return process.start(how)
end

function Machine:run(how) return self:start(how):wait() end

function Machine:log() return assert(file.read(self.root .. "/log")) end

function Machine:__close()
  for _, close in ipairs(self.closers) do close() end
end

return devices
