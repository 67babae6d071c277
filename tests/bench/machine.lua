-- What Linux says of this machine and of its processes.
local uv = require "perilune.util.loop"

local machine = {}

local function read(path)
  local input <close> = assert(io.open(path))
  return input:read("a")
end

function machine.describe()
  local system = read("/etc/os-release"):match('PRETTY_NAME="(.-)"')
  return ("%d cores of %s, %s; load %.2f"):format(
    #uv.cpu_info(), uv.cpu_info()[1].model, system, (uv.loadavg()))
end

--- How often any thread of a process has gone to sleep, and so been woken.
function machine.wake_ups(pid)
  local count, folder = 0, ("/proc/%d/task/"):format(pid)
  for thread in uv.fs_scandir_next, assert(uv.fs_scandir(folder)) do
    count = count + read(folder .. thread .. "/status"):match("\nvoluntary_ctxt_switches:%s*(%d+)")
  end
  return count
end

function machine.resident_megabytes(pid)
  return read(("/proc/%d/status"):format(pid)):match("VmRSS:%s*(%d+)") / 1024
end

return machine
