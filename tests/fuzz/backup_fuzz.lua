-- A backup: what is read can be written and read again, and the rest gets a message.
local backup = require "perilune.display.storage.backup"

return function(bytes)
  local files, message = backup.decode(bytes)
  if not files then return assert(type(message) == "string") end
  local again = backup.encode(assert(backup.source(bytes)), files)
  assert(backup.encode(backup.source(again), assert(backup.decode(again))) == again)
end
