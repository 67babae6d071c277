-- Finds which saved false an app has failed on. In a file from the first release, a false in a number or
-- a string may mean "none", or may be left from when the field was a boolean. Only use tells them apart.
local plain = require "perilune.util.plain"

local saved_false = {}

-- How Lua and Perilune speak of a false where another type was needed.
local COMPLAINTS = {
  "a boolean value", "got boolean", "got false", "compare boolean", "with boolean", "two boolean",
  "%(boolean%)",
}

--- A view changes nothing, so it is tried again with each field's initial value in turn.
---@param session perilune.Session one whose view has just failed
---@param fields string[] those that hold such a false
---@return string? field the one that changes the outcome
function saved_false.blamed_by_view(session, fields)
  if not fields[1] then return nil end
  local message = session.failure.message
  local again = session:try_view()
  local message_is_steady = again and again.message == message
  for _, field in ipairs(fields) do
    session.state[field] = plain.copy(session.definition.state[field])
    local failure = session:try_view()
    session.state[field] = false
    if again and not failure then return field end
    if message_is_steady and failure.message ~= message then return field end
  end
end

--- A handler cannot be tried again, so its message decides. One that names no field blames them all.
---@param message string
---@param fields string[] those that hold such a false
---@return string[] blamed
function saved_false.blamed_by_message(message, fields)
  local named = message:match("a boolean value %(field '(.-)'%)")
  if named then
    for _, field in ipairs(fields) do
      if field == named then return { field } end
    end
    return {}
  end
  for _, complaint in ipairs(COMPLAINTS) do
    if message:find(complaint) then return fields end
  end
  return {}
end

return saved_false
