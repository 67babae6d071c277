-- What serial ports and sockets share: a luv stream that reports its end, once.
local stream = {}

local MOST_UNWRITTEN = 64 * 1024

---@class perilune.Stream
---@field private handle? userdata
---@field private on_gone fun(reason: string)
---@field private ended string
local Stream = {}
Stream.__index = Stream

---@param handle userdata an open luv stream, which now belongs to the result
---@param ended string the reason to give when it ends
---@param on_bytes fun(bytes: string)
---@param on_gone fun(reason: string)
---@return perilune.Stream
function stream.new(handle, ended, on_bytes, on_gone)
  local self = setmetatable({ handle = handle, ended = ended, on_gone = on_gone }, Stream)
  handle:read_start(function(_, bytes)
    if bytes then on_bytes(bytes) else self:fail(ended) end
  end)
  return self
end

---@param reason string
function Stream:fail(reason)
  if not self.handle then return end
  self:close()
  self.on_gone(reason)
end

---@param bytes string
function Stream:write(bytes)
  local handle = self.handle
  if not handle then return end
  local written = handle:try_write(bytes) or 0
  if written == #bytes then return end
  -- A stream that fails to write fails to read as well, and is reported from there.
  handle:write(bytes:sub(written + 1))
  if handle:get_write_queue_size() > MOST_UNWRITTEN then
    self:close()
    require("perilune.clock").real():after(0, function() self.on_gone(self.ended) end)
  end
end

function Stream:close()
  if self.handle and not self.handle:is_closing() then self.handle:close() end
  self.handle = nil
end

return stream
