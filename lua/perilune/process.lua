-- Runs other programs, from an argument list and never through a shell.
--
--   local result, message = process.run { "df", "-h", timeout = 5000 }
--   process.run { "journalctl", "-f", on_line = function(line) end }
local arguments = require "perilune.data.arguments"
local closing = require "perilune.util.closing"
local line_splitter = require "perilune.data.line_splitter"
local owners = require "perilune.data.owner"
local plain = require "perilune.util.plain"
local real_clock = require("perilune.clock").real()
local task = require "perilune.util.task"
local terminal_codes = require "perilune.data.terminal_codes"

local process = {}

local MOST_BYTES, KEPT_ERROR_BYTES = 4 << 20, 64 << 10
local LONGEST_TURN_MS = 2

--- The program and its arguments, followed by the options.
---@class perilune.ProcessOptions
---@field [integer] string|number the program, found on `PATH`, and then each argument
---@field input? string the program's standard input; empty by default
---@field timeout? number milliseconds until the program is ended; no limit by default
---@field on_line? fun(line: string): boolean? gets each line of output; returning false ends the program
---@field cwd? string the folder to run in
---@field env? table<string, string|number|false> environment variables to set, or with false to remove
---@field raw? boolean keep terminal codes, as binary output needs
local OPTIONS = {
  input = "bytes", timeout = "positive", on_line = "function", cwd = "text", env = "table", raw = "boolean",
}

---@class perilune.ProcessResult
---@field status integer the exit status, or 128 plus the number of the signal that ended the program
---@field output string its standard output; empty with `on_line`
---@field errors string its standard error

local ENDED_BY_SIGTERM = 143

local function word_problem(name, word)
  if type(word) ~= "number" then return arguments.mismatch(name, "text", word) end
end

local function environment_problem(variables)
  for name, value in pairs(variables) do
    if type(name) ~= "string" or not name:find("^[^=\0]+$") then
      return 'env holds names and values, as in { LANG = "C" }'
    end
    local problem = value and word_problem("env." .. name, value)
    if problem then return problem end
  end
end

local function command_problem(command)
  if type(command) ~= "table" or command[1] == nil then
    return 'it takes a program and its arguments in a list, as in { "df", "-h" }'
  end
  for index = 1, plain.last_index(command) do
    local problem = word_problem(("item %d of the list"):format(index), command[index])
    if problem then return problem end
  end
  return arguments.problem(command, OPTIONS) or environment_problem(command.env or {})
end

--- One run of a program. The loop's callbacks add `pieces`, and the calling task takes them.
local Run = {}
Run.__index = Run

function Run:wake()
  local resume = self.resume_task
  self.resume_task = nil
  if resume then resume() end
end

function Run:fail(message)
  self.failure = self.failure or message
  self.child:stop()
  self:wake()
end

--- The next piece that the program wrote, or nil at its end. Reading is paused between calls, so a
--- fast program waits for a slow `on_line`.
function Run:next_piece()
  if not (self.pieces[1] or self.status or self.failure) then
    self.child:resume()
    task.wait(self.clock, function(resume) self.resume_task = resume end)
  end
  if not self.failure then return table.remove(self.pieces, 1) end
end

function Run:clean(text)
  if self.command.raw then return text end
  return terminal_codes.remove(text)
end

--- Lets the loop run now and then, since a program can print faster than any app can read.
function Run:share_loop()
  if self.clock.virtual or real_clock:now() < self.turn_ends then return end
  task.sleep(real_clock, 1)
  self.turn_ends = real_clock:now() + LONGEST_TURN_MS
end

function Run:give_line(line)
  if self.command.on_line(self:clean(line)) == false then self.has_enough = true end
  self:share_loop()
end

function Run:give_lines(bytes)
  self.lines:add(bytes)
  while not (self.has_enough or self.failure) do
    local line = self.lines:next()
    if not line then return end
    self:give_line(line)
  end
end

function Run:take(piece)
  if not self.command.on_line then
    table.insert(self.kept[piece.stream], piece.bytes)
    self.size = self.size + #piece.bytes
    if self.size > MOST_BYTES then
      self:fail(self.command[1] .. " printed more than 4 MB; read it with on_line")
    end
  elseif piece.stream == "output" then
    self:give_lines(piece.bytes)
  else
    -- A program that is followed may run for months, so only its last errors are kept.
    self.kept.errors = { ((self.kept.errors[1] or "") .. piece.bytes):sub(-KEPT_ERROR_BYTES) }
  end
  self:share_loop()
end

function Run:finish()
  while not self.has_enough do
    local piece = self:next_piece()
    if not piece then break end
    self:take(piece)
  end
  if self.failure then return nil, self.failure end
  local last_line = self.lines:rest()
  if last_line and not self.has_enough then self:give_line(last_line) end
  return {
    status = self.status or ENDED_BY_SIGTERM,
    output = self:clean(table.concat(self.kept.output)),
    errors = self:clean(table.concat(self.kept.errors)),
  }
end

local function start(command, stand_in, clock)
  local run = setmetatable({
    command = command, clock = clock, pieces = {}, kept = { output = {}, errors = {} }, size = 0,
    lines = line_splitter.new(not command.raw), turn_ends = real_clock:now() + LONGEST_TURN_MS,
  }, Run)
  local message
  run.child, message = (stand_in or require "perilune.data.child_process").start(command, {
    on_data = function(stream, bytes)
      table.insert(run.pieces, { stream = stream, bytes = bytes })
      run.child:pause()
      run:wake()
    end,
    on_end = function(status)
      run.status = status
      run:wake()
    end,
  })
  if not run.child then return nil, message end
  return run
end

--- Runs a program and waits for its end. A status other than 0 is a result, not a failure. A time-out,
--- a reload or an exit ends the program and all that it started.
---@param command perilune.ProcessOptions
---@return perilune.ProcessResult? result
---@return string? message why the program could not be started, or was ended
function process.run(command, ...)
  local problem = arguments.extra_problem(...) or command_problem(command)
  if problem then error("process.run: " .. problem, 2) end
  owners.check_can_wait("process.run")
  command = plain.copy(command)
  for index, word in ipairs(command) do command[index] = tostring(word) end

  local owner = owners.current()
  local stand_in, clock = owners.stand_in(owner, "process")
  local run, message = start(command, stand_in, clock)
  if not run then return nil, message end
  local _ <close> = closing(owner:own(function() run.child:stop() end))
  local _ <close> = command.timeout and closing(clock:after(command.timeout, function()
    if run.status then return end
    run:fail(("%s timed out after %.14g ms"):format(command[1], command.timeout))
  end))
  return run:finish()
end

return process
