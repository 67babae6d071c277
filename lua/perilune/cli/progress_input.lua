-- Reads percentages from standard input, as programs such as pv and rsync write them.
local clock = require("perilune.clock").real()
local uv = require "perilune.util.loop"

local progress_input = {}

-- Only the end of a longer line is kept.
local LONGEST_LINE = 16384

-- Without zero bytes and byte order marks, a number in UTF-16 reads as it does in ASCII.
local ENCODING_BYTES = "[\0\239\187\191\254\255]"

--- The percentage in a line: the whole of it if that is a number, or else the last number before a "%".
local function percentage_in(line)
  line = line:gsub(",", ".")
  local number = line:match("^%s*([+-]?[%d.]+)%s*$")
  for each in line:gmatch("%f[%d.][%d.]+ ?%%") do number = each:match("[%d.]+") end
  return number and tonumber(number)
end

--- Calls `on_bytes` with each piece of standard input, and then with nil. Returns a function that stops.
local function read_input(on_bytes)
  local kind = uv.guess_handle(0)
  if kind == "tty" or kind == "pipe" or kind == "tcp" then
    local stream = kind == "tty" and uv.new_tty(0, true) or uv.new_pipe()
    if kind ~= "tty" then stream:open(0) end
    stream:read_start(clock:guard(function(_, bytes) on_bytes(bytes) end))
    return function() stream:close() end
  end
  -- A file is always ready, so it cannot be watched. Read a piece in each turn of the loop.
  local idle = uv.new_idle()
  idle:start(clock:guard(function()
    local bytes = io.stdin:read(LONGEST_LINE)
    if not bytes then idle:stop() end
    on_bytes(bytes)
  end))
  return function() idle:close() end
end

--- Calls `on_read` after each piece of input, with the last percentage in it if there is one.
---@param on_read fun(percent: number?, has_ended: boolean)
---@return function stop
function progress_input.follow(on_read)
  local unfinished = ""
  return read_input(function(bytes)
    local text = unfinished .. (bytes or "\n"):gsub(ENCODING_BYTES, "")
    -- Programs that redraw one line end it with CR.
    local finished = #text - #text:reverse():match("^[^\r\n]*")
    unfinished = text:sub(finished + 1):sub(-LONGEST_LINE)
    local percent
    for line in text:sub(1, finished):gmatch("[^\r\n]+") do percent = percentage_in(line) or percent end
    on_read(percent and math.max(0, math.min(percent, 100)), bytes == nil)
  end)
end

return progress_input
