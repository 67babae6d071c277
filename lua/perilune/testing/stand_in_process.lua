-- Answers for an app's programs with a function of the test's.
local arguments = require "perilune.data.arguments"

local stand_in_process = {}

--- What the test's function receives: the program and its arguments, as a list of strings.
---@class perilune.TestProgram
---@field input? string its standard input
---@field cwd? string the folder that it was to run in
---@field env? table the changes to its environment
---@field ended boolean whether it has exited, or the app has ended it
local Program = {}
Program.__index = Program

--- What it returns. It may instead return nil and a message, for a program that cannot be started.
---@class perilune.TestResult
---@field output? string its standard output
---@field errors? string its standard error
---@field status? integer 0 by default
---@field delay? number virtual milliseconds until it prints and exits
---@field keep_running? boolean it goes on after printing, until `exit`
local FIELDS = {
  output = "bytes", errors = "bytes", status = "number", delay = "number", keep_running = "boolean",
}

--- For each program, a function that passes an event on to the app.
local reporters = setmetatable({}, { __mode = "k" })

--- Prints more on the standard output of a program that keeps running.
---@param text string with its line breaks
function Program:write(text) reporters[self](0, "on_data", "output", text) end

--- Ends a program that keeps running.
---@param status? integer 0 by default
function Program:exit(status) reporters[self](0, "on_end", status or 0) end

local function do_nothing() end

---@param answer_for fun(program: perilune.TestProgram): perilune.TestResult?, string?
---@param clock perilune.Clock
---@return table
function stand_in_process.new(answer_for, clock)
  local function start(command, events)
    local program = { input = command.input, cwd = command.cwd, env = command.env, ended = false }
    setmetatable(table.move(command, 1, #command, 1, program), Program)
    local function report(delay, event, first, second)
      clock:after(delay, function()
        if program.ended then return end
        program.ended = event == "on_end"
        events[event](first, second)
      end)
    end
    reporters[program] = report

    local answer, message = answer_for(program)
    if answer == nil then
      return nil, ("cannot run %s: %s"):format(command[1], message or "the stand-in gave no result")
    end
    local problem = arguments.mismatch("its result", "table", answer) or arguments.problem(answer, FIELDS)
    if problem then error("the stand-in for process: " .. problem, 0) end
    local delay = answer.delay or 0
    if answer.output then report(delay, "on_data", "output", answer.output) end
    if answer.errors then report(delay, "on_data", "errors", answer.errors) end
    if not answer.keep_running then report(delay, "on_end", answer.status or 0) end
    return { pause = do_nothing, resume = do_nothing, stop = function() program.ended = true end }
  end
  return { start = start }
end

return stand_in_process
