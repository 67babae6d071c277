-- Splits a stream of bytes into lines, and a line that is too long into pieces.
local line_splitter = {}

local LONGEST_LINE = 64 << 10

---@class perilune.LineSplitter
local Splitter = {}
Splitter.__index = Splitter

--- With `ends_at_return`, a carriage return also ends a line. Programs print their progress that way.
---@param ends_at_return boolean
---@return perilune.LineSplitter
function line_splitter.new(ends_at_return)
  return setmetatable({ text = "", start = 1, line_end = ends_at_return and "[\r\n]" or "\n" }, Splitter)
end

---@param bytes string
function Splitter:add(bytes)
  self.text = self.text:sub(self.start) .. bytes
  self.start = 1
end

local function take(self, length)
  local taken = self.text:sub(self.start, self.start + length - 1)
  self.start = self.start + length
  return taken
end

--- The next whole line, without its line break, or nil until more is added.
---@return string?
function Splitter:next()
  while true do
    local position = self.text:find(self.line_end, self.start)
    local length = (position or #self.text + 1) - self.start
    if length > LONGEST_LINE then return take(self, LONGEST_LINE) end
    if not position then return nil end
    local line = take(self, length)
    local is_return = take(self, 1) == "\r"
    -- A return on an empty line moves nothing, and a line feed after a line's return is the same break.
    local is_line = line ~= "" or not (is_return or self.has_returned)
    self.has_returned = is_return and (is_line or self.has_returned)
    if is_line then return line end
  end
end

--- What follows the last line break, if anything.
---@return string?
function Splitter:rest()
  if self.start <= #self.text then return self.text:sub(self.start) end
end

return line_splitter
