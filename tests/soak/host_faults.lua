-- What goes wrong on the host, at a site that runs the app in plant/. The fields are as in faults.lua.
-- Each of these also checks what only it can harm.
local file = require "perilune.util.file"
local reload = require "perilune.app.reload"
local tagged_json = require "perilune.util.tagged_json"
local uv = require "perilune.util.loop"

local random = math.random

local WIDGETS_IN_PLANT = 6
local DRAWING_LIMIT_MS = 15000
local LONGEST_SAVE_RETRY_MS = 6000

local function any(list) return list[random(#list)] end

local function assert_pump_runs(site)
  site:assert_right(DRAWING_LIMIT_MS)
  assert(site.unit.model.outputs == 0 or site.unit:status().outputs[1], "the pump went off")
end

local function count_one(site)
  site.runner:update(function(state) state.count = state.count + 1 end)
end

local BAD_READINGS = { 0 / 0, -(0 / 0), math.huge, -math.huge, 1e300, -1e300, math.mininteger, "missing" }

local function bad_readings(site, meanwhile)
  for _ = 1, WIDGETS_IN_PLANT do
    local level = any(BAD_READINGS)
    site.runner:update(function(state) state.level = tonumber(level) end)
    count_one(site)
    assert_pump_runs(site)
  end
  meanwhile()
  site.runner:update(function(state) state.level = random(100) end)
end

--- Each spoils the source so that a different step of the reload fails.
local MISTAKES = {
  function(source) return source:sub(1, random(#source - 3)) end,
  function(source) return 'require "absent" ' .. source end,
  function(source) return (source:gsub("state.started = true", "state.count = {} error('typo')")) end,
  function(source) return (source:gsub('"Pump "', "state.typo")) end,
  function(source) return (source:gsub("outputs = { true }", "outputs = { [0] = true }")) end,
}

local function broken_save(site, meanwhile)
  local main = site.runner.program.path
  local good = assert(file.read(main))
  assert(file.write(main, any(MISTAKES)(good)))
  local count = site.runner.session.state.count
  reload.now(site.runner)
  assert(site:take_app_failure() and site.runner:problem().source == "save", "the mistake was not reported")
  assert(site.runner.session.state.count == count, "the state changed")
  meanwhile()
  assert_pump_runs(site)

  assert(file.write(main, good))
  reload.now(site.runner)
  assert(not site.runner:problem(), "the fixed save did not load")
end

local function saved_count(site)
  return assert(tagged_json.decode(assert(file.read(site.state_path)))).state.count
end

--- The disk is simulated: it takes a few more bytes, and then every write fails.
local function while_disk_is_full(fn)
  local write, room = uv.fs_write, random(0, 40)
  function uv.fs_write(descriptor, bytes)
    if room == 0 then return nil, "ENOSPC: no space left on device" end
    local part = bytes:sub(1, room)
    room = room - #part
    return write(descriptor, part)
  end
  local ok, problem = xpcall(fn, debug.traceback)
  uv.fs_write = write
  assert(ok, problem)
end

local function full_disk(site, meanwhile)
  site.clock:advance(LONGEST_SAVE_RETRY_MS)
  local before = saved_count(site)
  while_disk_is_full(function()
    count_one(site)
    meanwhile()
    site.clock:advance(random(1000, 60000))
    assert_pump_runs(site)
  end)
  assert(saved_count(site) == before, "the old state file did not stay whole")
  assert(#site.log == 1 and site.log[1]:find("no space left"), "it was not logged exactly once")
  site.clock:advance(LONGEST_SAVE_RETRY_MS)
  assert(saved_count(site) == site.runner.session.state.count, "the state was not saved afterwards")
end

return {
  { name = "bad readings", limit = "link", loses_nothing = true, strike = bad_readings },
  { name = "broken save", limit = "link", loses_nothing = true, strike = broken_save },
  { name = "full disk", limit = "link", loses_nothing = true, strike = full_disk },
}
