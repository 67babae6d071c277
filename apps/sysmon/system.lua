-- Readings of this machine, from libuv.
local uv = require "luv"

local system = {}

local last_busy, last_total = 0, 0

--- The percentage of processor time used since the last call, or since boot on the first.
function system.processor()
  local busy, total = 0, 0
  for _, core in ipairs(uv.cpu_info()) do
    local times = core.times
    busy = busy + times.user + times.nice + times.sys + times.irq
    total = total + times.user + times.nice + times.sys + times.irq + times.idle
  end
  local percent = total > last_total and 100 * (busy - last_busy) / (total - last_total) or 0
  last_busy, last_total = busy, total
  return percent
end

--- Bytes of memory in use, and in all.
function system.memory() return uv.get_total_memory() - uv.get_free_memory(), uv.get_total_memory() end

--- Each interface and ip, loopback last.
function system.addresses()
  local list = {}
  for interface, addresses in pairs(uv.interface_addresses()) do
    for _, address in ipairs(addresses) do
      local rank = (address.internal and "1" or "0") .. address.family .. interface .. address.ip
      table.insert(list, { rank = rank, interface = interface, ip = address.ip })
    end
  end
  table.sort(list, function(a, b) return a.rank < b.rank end)
  return list
end

system.load = uv.loadavg
system.name = uv.os_gethostname
system.uptime = uv.uptime

return system
