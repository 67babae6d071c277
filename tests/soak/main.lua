-- main.lua EVENTS FAULTS SEED: shares a soak among the sites, and prints what it found.
local soak = require "soak.rounds"
local uv = require "perilune.util.loop"

local events, faults, seed = tonumber(arg[1]), tonumber(arg[2]), tonumber(arg[3])

-- Memory use depends on which display is plugged in, so the least in each quarter of the run is compared.
local MOST_GROWTH_KB = 64

local function least(memory, quarter)
  return math.min(table.unpack(memory, #memory * (quarter - 1) // 4 + 1, (#memory * quarter + 3) // 4))
end

local function print_memory(place, memory, is_flat)
  print(("%-6s %-36s Lua KB by quarter: %.0f %.0f %.0f %.0f; resident %d"):format(
    is_flat and "ok" or "GROWS", table.concat(place, " "), least(memory, 1), least(memory, 2),
    least(memory, 3), least(memory, 4), uv.resident_set_memory() // 1024))
end

io.stdout:setvbuf("line")
local tally, failures = soak.tally(), 0
for index, place in ipairs(soak.SITES) do
  local ok, memory = pcall(soak.run, place, seed * 100 + index, events // #soak.SITES,
    math.max(1, faults // #soak.SITES), tally)
  local flat = ok and least(memory, 4) - least(memory, 3) <= MOST_GROWTH_KB
  if not flat then failures = failures + 1 end
  if ok then print_memory(place, memory, flat) else print("FAILED " .. memory) end
end

local names = {}
for name in pairs(tally.recoveries) do table.insert(names, name) end
table.sort(names)
print(("\n%-42s%6s%10s%10s"):format("Seconds until right, with assets in place", "times", "mean", "worst"))
for _, name in ipairs(names) do
  local row = tally.recoveries[name]
  print(("%-42s%6d%10.1f%10.1f"):format(name, row.count, row.total / row.count / 1000, row.worst / 1000))
end
print(("\n%d events and %d faults in %.0f hours of virtual time; %d of %d sites failed"):format(
  tally.events, tally.faults, tally.hours, failures, #soak.SITES))
os.exit(failures == 0, true)
