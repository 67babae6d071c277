-- The JSON of saved state: what is read can be saved and read again the same, or is refused.
local tagged_json = require "perilune.util.tagged_json"

return function(text)
  local value = tagged_json.decode(text)
  local saved, message = tagged_json.encode(value, "state")
  if not saved then return assert(value == nil or message:find("nests too deeply"), message) end
  local again, problem = tagged_json.decode(saved)
  assert(again ~= nil, problem)
  assert(tagged_json.encode(again, "state") == saved, saved)
end
