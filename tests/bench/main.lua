-- Runs the benchmarks and prints each figure beside its target. A missed target is a result, not a
-- failure; the run fails only if something drew the wrong screen or could not be measured.
local machine = require "bench.machine"
local report = require "bench.report"
local rigs = require "bench.rig"

-- Start-up is timed first, since spawning gets slower as this process grows.
local SECTIONS = {
  "waits", "bytes", "controls", "lists", "cold", "outage", "peers", "serve", "growth", "compile", "data",
  "fleet",
}

io.stdout:setvbuf("line")
print(machine.describe())
print("Displays are emulated; nothing here was measured on a real display.")

local ok, problem = xpcall(function()
  for _, name in ipairs(arg[1] and arg or SECTIONS) do require("bench." .. name)() end
end, debug.traceback)
rigs.close_all()
if not ok then
  io.stderr:write("the benchmark failed: ", tostring(problem), "\n")
  os.exit(1)
end
report.summary()
