-- The ways in which an emulator can be made to misbehave. Each takes the emulator first.
local faults = {}

local kinds = {}

local MOST = 2000000 -- in milliseconds, as much as the state machine can hold

local function amount(value, default)
  value = value or default
  if type(value) == "number" and value >= 0 and value <= MOST then return value end
  error(("a fault's count or time must be 0 to %d, got %s"):format(MOST, tostring(value)), 0)
end

local function microseconds(ms) return math.floor(amount(ms, 0) * 1000 + 0.5) end

local function check_direction(direction)
  if direction == "to_display" or direction == "to_host" then return direction end
  error(('the direction is "to_display" or "to_host", not %s'):format(tostring(direction)), 0)
end

local function recover_after(e, ms, recover)
  if e.cancel_recovery then e.cancel_recovery() end
  e.cancel_recovery = ms and e.clock:after(ms, recover)
end

--- The same bytes for the same seed, whatever else uses math.random.
local function random_bytes(count, seed)
  local bytes = {}
  local state = seed or 1
  for index = 1, count do
    state = state * 6364136223846793005 + 1442695040888963407
    bytes[index] = string.char(state >> 56)
  end
  return table.concat(bytes)
end

function kinds.unplug(e, cable)
  if cable ~= nil and cable ~= "data" then error('unplug takes "data" or nothing', 0) end
  e:set_unplugged(true)
  if not cable then e:power(false) end
end

function kinds.replug(e)
  e:set_unplugged(false)
  e:power(true)
end

function kinds.power_loss(e, ms)
  e:power(false)
  recover_after(e, ms, function() e:power(true) end)
  if not ms then e:power(true) end
end

function kinds.power_cut(e, bytes)
  e:act("fault", "power_cut", amount(bytes))
  if bytes == 0 then e:power(false) end
end

function kinds.slow(e, byte_ms, command_ms)
  e:act("fault", "byte_time", microseconds(byte_ms))
  e:act("fault", "command_time", microseconds(command_ms))
end

function kinds.deaf(e, moment, ms) e:act("fault", "deaf", microseconds(ms), moment) end

function kinds.busy(e, moment, ms) e:act("fault", "busy", microseconds(ms), moment) end

function kinds.noise(e, direction, bytes, seed)
  if type(bytes) == "number" then bytes = random_bytes(bytes, seed) end
  e:act(check_direction(direction) == "to_display" and "write" or "send_to_host", bytes)
end

function kinds.drop_byte(e, direction, nth)
  local member = check_direction(direction) == "to_display" and "drop_incoming" or "drop_outgoing"
  e:act("fault", member, amount(nth, 1))
end

function kinds.swallow_reply(e, count) e:act("fault", "swallowed_replies", amount(count, 1)) end

function kinds.mute(e, on) e:act("fault", "mute", on == false and 0 or 1) end

function kinds.lose_release(e, count) e:act("fault", "lost_releases", amount(count, 1)) end

function kinds.key_flood(e, count, key)
  key = key or e.model.keys[1] or "A"
  for _ = 1, count or 1000 do
    e:key(key, true)
    e:key(key, false)
  end
end

function kinds.wrong_size(e, difference) e:act("fault", "size_error", difference or 1) end

function kinds.fail_transfer(e, count, offset)
  e:act("fault", "failed_transfers", amount(count, 1))
  e:act("fault", "failure_offset", amount(offset, 0))
end

function kinds.spoil_upload(e, count) e:act("fault", "corrupted_uploads", amount(count, 1)) end

function kinds.restart_on_upload(e) e:act("fault", "damaged_files", 1) end

function kinds.none(e) e:act("clear_faults") end

---@param e perilune.Emulator
---@param fault string
function faults.inject(e, fault, ...)
  if kinds[fault] then return kinds[fault](e, ...) end
  local names = {}
  for name in pairs(kinds) do names[#names + 1] = name end
  table.sort(names)
  error(("there is no fault '%s'; there are %s"):format(fault, table.concat(names, ", ")), 3)
end

return faults
