-- perilune screenshot: a picture of an app, made on the emulator with a virtual clock.
local options = require "perilune.cli.options"
local origin = require "perilune.util.origin"
local picture = require "perilune.emulator.picture"
local report = require "perilune.cli.report"
local rotate_option = require "perilune.cli.rotate_option"
local spelling = require "perilune.util.spelling"
local testing = require "perilune.testing"

local command = {}

---@param parser table
function command.configure(parser)
  parser:argument("app", "A .lua file, or a folder with main.lua."):argname("APP")
  parser:option("-o --output", "A .png like the panel, a .pbm of its pixels, or a .txt of its text.")
    :argname("FILE"):count(1)
  parser:option("--do", "Steps to take first, with ; between them: tap X Y, tap TEXT, "
    .. "drag X1 Y1 X2 Y2, key NAME, hold NAME, wait MS, until TEXT."):argname("STEPS"):target("steps")
  parser:option("--screen", "The screen to start at."):argname("NAME")
  rotate_option.add_option(parser)
  options.add_model(parser)
end

local function numbers(words, count)
  local list = {}
  for word in words:gmatch("%S+") do
    local number = word:find("^%d+$") and math.tointeger(tonumber(word))
    if not number then return nil end
    table.insert(list, number)
  end
  if #list == count then return list end
end

local function text(words)
  if words ~= "" then return { words:match('^"(.*)"$') or words } end
end

--- For each step: the panel's method, how the step is written, and how to read its arguments.
local STEPS = {
  tap = {
    method = "tap", form = "tap X Y or tap TEXT",
    read = function(words) return numbers(words, 2) or text(words) end,
  },
  drag = { method = "drag", form = "drag X1 Y1 X2 Y2", read = function(words) return numbers(words, 4) end },
  key = { method = "press", form = "key NAME", read = text },
  hold = { method = "hold", form = "hold KEY or hold TEXT", read = text },
  wait = { method = "advance", form = "wait MS", read = function(words) return numbers(words, 1) end },
  ["until"] = { method = "wait_in_real_time", form = "until TEXT", read = text },
}

local function parse(script)
  local steps = {}
  for verb, words in (script .. ";"):gmatch("%s*([^%s;]+)%s*(.-)%s*;") do
    local step = STEPS[verb]
    if not step then report.usage("--do: there is no step '%s'%s", verb, spelling.suggest(verb, STEPS)) end
    local arguments = step.read(words)
    if not arguments then report.usage("--do: write %s, not '%s %s'", step.form, verb, words) end
    table.insert(steps, { method = step.method, arguments = arguments })
  end
  return steps
end

local function attempt(fn, ...)
  local ok, result = pcall(fn, ...)
  if not ok then report.fail("%s", origin.without_own_place(result)) end
  return result
end

---@param args table
function command.run(args)
  local format, message = picture.format(args.output)
  if not format then report.usage("%s", message) end
  local steps = parse(args.steps or "")
  options.model(args)
  local panel <close> = attempt(testing.launch, args.app, {
    model = args.model,
    firmware = args.firmware,
    quirks = options.quirks(args),
    rotate = args.rotate,
    screen = args.screen,
  })
  for _, step in ipairs(steps) do attempt(panel[step.method], panel, table.unpack(step.arguments)) end
  report.check(panel:save(args.output))
  attempt(panel.close, panel)
end

return command
