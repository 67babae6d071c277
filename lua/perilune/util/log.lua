-- Lines for the user, on standard error unless a full-screen view has the terminal.
local printable = require "perilune.util.printable"

local log = {}

local view_writer

--- Sends lines to a view instead; nil ends that.
---@param write? fun(line: string)
function log.redirect(write) view_writer = write end

---@return boolean
function log.is_redirected() return view_writer ~= nil end

---@param line string any bytes
function log.write(line)
  if view_writer then return view_writer(printable(line)) end
  io.stderr:write(printable(line), "\n")
end

return log
