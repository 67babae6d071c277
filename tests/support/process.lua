-- Runs the perilune executable, or any other, while the spec's own loop keeps turning.
local clock = require("perilune.clock").real()
local uv = require "luv"

-- A child may exit before its input is written.
require("perilune.core.port").survive_broken_pipes()

local process = { PATIENCE = 60000 }

local Process = {}
Process.__index = Process

local function collect(child, name)
  local pipe = uv.new_pipe()
  child[name], child.open_pipes = "", child.open_pipes + 1
  return pipe, function()
    pipe:read_start(function(_, data)
      if data then
        child[name] = child[name] .. data
      else
        pipe:close()
        child.open_pipes = child.open_pipes - 1
      end
    end)
  end
end

local function environment(changes)
  local merged, list = uv.os_environ(), {}
  for name, value in pairs(changes or {}) do merged[name] = value or nil end
  for name, value in pairs(merged) do table.insert(list, name .. "=" .. value) end
  return list
end

--- `how` holds the arguments, and optionally `program`, `cwd`, `detached`, `env` (changes) and `input` (a
--- string, or true to keep `child.stdin` open).
function process.start(how)
  local child = setmetatable({ open_pipes = 0, stdin = uv.new_pipe() }, Process)
  local stdout, read_stdout = collect(child, "stdout")
  local stderr, read_stderr = collect(child, "stderr")
  child.handle, child.pid = assert(uv.spawn(how.program or os.getenv("PERILUNE"), {
    args = { table.unpack(how) },
    cwd = how.cwd,
    detached = how.detached,
    env = environment(how.env),
    stdio = { child.stdin, stdout, stderr },
  }, function(status, signal)
    child.status = signal ~= 0 and 128 + signal or status
    child.handle:close()
    if not child.stdin:is_closing() then child.stdin:close() end
  end))
  read_stdout()
  read_stderr()
  if how.input ~= true then
    child.stdin:write(how.input or "", function()
      if not child.stdin:is_closing() then child.stdin:close() end
    end)
  end
  return child
end

--- Waits until `done` holds, and fails with the child's output if it never does.
function Process:await(done, what)
  if clock:run_until(done, process.PATIENCE) then return self end
  self:kill("sigkill")
  error(("gave up waiting for %s\n%s%s"):format(what or "a condition", self.stdout, self.stderr), 2)
end

function Process:await_output(pattern)
  return self:await(function() return (self.stdout .. self.stderr):find(pattern) end, pattern)
end

function Process:wait()
  return self:await(function() return self.status and self.open_pipes == 0 end, "the exit")
end

function Process:kill(signal)
  if not self.status then self.handle:kill(signal or "sigterm") end
  return self
end

function Process:stop(signal) return self:kill(signal):wait() end

--- Runs to the end; the result has `status`, `stdout` and `stderr`.
function process.run(how) return process.start(how):wait() end

return process
