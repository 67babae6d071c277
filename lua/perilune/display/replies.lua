-- Turns the bytes of a reply into Lua values. A command that is not here returns true.
local core = require "perilune.core.link"

---@type table<string, fun(bytes: string, display: perilune.Display): ...>
local replies = {}

local function as_string(bytes) return bytes end
local function as_byte(bytes) return bytes:byte() end

replies.echo = as_string
replies.read_customer_data = as_string
replies.read_scratchpad = as_string
replies.read_module_type = as_byte
replies.get_animation_frame = as_byte

function replies.get_string_extents(bytes) return bytes:byte(1, 2) end

function replies.read_version(bytes)
  return ("%x.%x"):format(bytes:byte() >> 4, bytes:byte() & 15)
end

function replies.get_filesystem_space(bytes) return (("<I4"):unpack(bytes)) end

function replies.get_filesystem_directory(bytes, display)
  local entries = core.directory(display.model, bytes)
  table.sort(entries, function(a, b)
    if a.kind ~= b.kind then return a.kind < b.kind end
    return a.id < b.id
  end)
  return entries
end

function replies.calibrate_touch(bytes)
  if bytes == "\1" then return true end
  return nil, "the calibration failed; try again, touching each target firmly"
end

-- Whatever header the display used, the result is a bitmap file.
function replies.read_screen(bytes, display)
  local width, height = display.model.width, display.model.height
  return string.char(width, height) .. bytes:sub(-(width * height // 8))
end

function replies.poll_key(bytes, display)
  local event = display.link.core:polled_key(bytes:byte())
  if event then display.events:emit("key", event) end
  return event or false
end

local function download(bytes)
  if #bytes > 4 then return bytes:sub(5) end
  return nil, "the display has no such file"
end

replies.download_file = download
replies.download_filesystem = download
replies.xmodem_download_file = download
replies.xmodem_download_filesystem = download

local NO_DEVICES = 2
local one_wire_errors = {
  "the display does not know that 1-Wire command",
  "there is no device on the 1-Wire bus",
  "the search of the 1-Wire bus failed; check its wiring",
}

-- A packet is an error code, data, and a byte that is 0 if the data's CRC is right.
local function packet_data(packet)
  local problem = packet:byte()
  if problem ~= 0 then
    return nil, one_wire_errors[problem] or "the display sent a damaged 1-Wire packet"
  end
  if packet:byte(-1) ~= 0 then return nil, "the 1-Wire data failed its CRC; check the wiring" end
  return packet:sub(2, -2)
end

function replies.one_wire_transaction(bytes) return packet_data((("s1"):unpack(bytes))) end

function replies.one_wire_search(bytes)
  local addresses = {}
  local at = 1
  while at <= #bytes do
    local packet
    packet, at = ("s1"):unpack(bytes, at)
    if packet:byte() == NO_DEVICES then break end
    local address, problem = packet_data(packet)
    if not address then return nil, problem end
    table.insert(addresses, address)
  end
  return addresses
end

return replies
