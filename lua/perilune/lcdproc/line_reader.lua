-- Cuts the bytes from a client into lines, wherever the reads happen to end.
local line_reader = {}

line_reader.LONGEST_LINE = 8192

---@class perilune.lcdproc.LineReader
---@field private bytes string
---@field private position integer of the first byte that has not been read
---@field private skipping boolean whether the rest of a line that is too long is being dropped
local LineReader = {}
LineReader.__index = LineReader

---@return perilune.lcdproc.LineReader
function line_reader.new() return setmetatable({ bytes = "", position = 1, skipping = false }, LineReader) end

---@param bytes string
function LineReader:add(bytes)
  self.bytes = self.bytes:sub(self.position) .. bytes
  self.position = 1
end

--- The next line, which may be empty; false for one that was too long; nil if no whole line is left.
---@return string|false|nil
function LineReader:next()
  local first = self.position
  local ending = self.bytes:find("[\n\r\0]", first)
  local length = (ending or #self.bytes + 1) - first
  local too_long = self.skipping or length > line_reader.LONGEST_LINE
  if not ending then
    self.skipping = too_long
    if too_long then self.position = #self.bytes + 1 end
    return nil
  end
  self.position = ending + 1
  self.skipping = false
  if too_long then return false end
  return self.bytes:sub(first, ending - 1)
end

return line_reader
