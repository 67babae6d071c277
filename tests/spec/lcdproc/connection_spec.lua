-- A connection on a stand-in for a socket, where the spec decides what the system takes and when.
local clock = require("perilune.clock").real()
local connections = require "perilune.lcdproc.connection"
local lcdproc = require "support.lcdproc"
local process = require "support.process"

-- Its error repeats it, so the reply is as long.
local LINE = ("x"):rep(8000) .. "\n"
local LINES_TO_OVERFLOW = connections.MOST_UNREAD_BYTES // #LINE + 1

--- The system takes `room` bytes in all. No write is ever reported as done, as while libuv is busy reading.
local function connect(room)
  local socket = { taken = "" }
  function socket.nodelay() end
  function socket.keepalive() end
  function socket.read_start(_, on_read) socket.on_read = on_read end
  function socket.read_stop() socket.on_read = nil end
  function socket.close() socket.closed = true end
  function socket.try_write(_, bytes)
    local count = math.min(#bytes, room - #socket.taken)
    socket.taken = socket.taken .. bytes:sub(1, count)
    return count > 0 and count or nil
  end
  socket.write = socket.try_write
  connections.new(lcdproc.launch().server, socket, { log = function() end, on_close = function() end })
  return socket
end

local function send(socket, line, times)
  for _ = 1, times do
    assert(clock:run_until(function() return socket.on_read or socket.closed end, process.PATIENCE))
    if not socket.closed then socket.on_read(nil, line) end
  end
end

describe("a connection", function()
  it("stays open for a client that sends a great deal at once, if it reads", function()
    local socket = connect(math.maxinteger)
    send(socket, LINE, 2 * LINES_TO_OVERFLOW)
    assert.is_nil(socket.closed)
    assert.equal(2 * LINES_TO_OVERFLOW, select(2, socket.taken:gsub("\n", "")))
  end)

  it("is closed once the replies that the system has not taken pass the limit", function()
    local socket = connect(0)
    send(socket, LINE, LINES_TO_OVERFLOW - 1)
    assert.is_nil(socket.closed)
    send(socket, LINE, 1)
    assert.is_true(socket.closed)
  end)
end)
