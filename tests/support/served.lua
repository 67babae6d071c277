-- Runs perilune with --web, and stops whatever a spec left running.
local process = require "support.process"
local scratch = require "support.scratch"

local served = {}

local children = {}

--- The child, with its `url`.
function served.start(how)
  table.insert(how, "--web")
  how.env = { XDG_STATE_HOME = scratch.folder() }
  local child = process.start(how)
  table.insert(children, child)
  child.url = child:await_output("http://%S+\n").stdout:match("http://%S+")
  return child
end

--- An app with this source; the child also has its `path`.
function served.app(source, ...)
  local path = scratch.folder { ["main.lua"] = source } .. "/main.lua"
  local child = served.start { "run", path, ... }
  child.path = path
  return child
end

--- Each must end cleanly, which under the sanitizers also means without a leak.
function served.stop_all()
  local stopping = children
  children = {}
  for index = #stopping, 1, -1 do stopping[index]:stop() end
  for _, child in ipairs(stopping) do assert(child.status == 0, child.stderr) end
end

return served
