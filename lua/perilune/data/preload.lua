-- Loads one of the large C modules on another thread. With the libraries that they need, libcurl takes
-- about 20 ms to load and libmosquitto 5 ms. A later `require` then takes almost none.
local clock = require("perilune.clock").real()
local uv = require "perilune.util.loop"

local preload = {}

--- For each module, true once it is loaded, or else the callbacks that wait for it.
---@type table<string, true|function[]>
local progress = {}

--- This runs in another Lua state, so it has no upvalues. The module is built never to be unloaded.
--- A failure is left for `require` to report.
local function load_on_thread(path, opener, done_descriptor)
  local open = package.loadlib(path, opener)
  if open then pcall(open) end
  require("luv").fs_close(math.tointeger(done_descriptor))
end

--- luv's work queue would be simpler, but it fails if the Lua state ends before the work does.
local function start_thread(name, on_done)
  local ends = assert(uv.pipe())
  local path = package.searchpath(name, package.cpath) or name
  local thread = assert(uv.new_thread(load_on_thread, path, "luaopen_" .. name:gsub("%.", "_"), ends.write))
  local joiner = setmetatable({}, { __gc = function() thread:join() end })
  local pipe = uv.new_pipe()
  pipe:open(ends.read)
  pipe:read_start(function()
    pipe:close()
    setmetatable(joiner, nil)
    thread:join()
    on_done()
  end)
end

--- Calls `on_ready` when `require(name)` will be quick, which may be at once.
---@param name string
---@param on_ready function
function preload.start(name, on_ready)
  if progress[name] == true then return on_ready() end
  if progress[name] then return table.insert(progress[name], on_ready) end
  local waiting = { on_ready }
  progress[name] = waiting
  start_thread(name, function()
    progress[name] = true
    for _, callback in ipairs(waiting) do clock:guard(callback)() end
  end)
end

return preload
