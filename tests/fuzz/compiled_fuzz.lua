-- A compiled app's manifest: what is accepted names a model with scripts, and a script 0 to boot it.
local folder = require "perilune.standalone.folder"

return function(text)
  local contents, problem = folder.parse_manifest(text)
  if not contents then return assert(type(problem) == "string") end
  assert(contents.model:has("run_script"))
  for _, entry in ipairs(contents.files) do
    if entry.kind == "script" and entry.id == 0 then return end
  end
  error("it has no script 0")
end
