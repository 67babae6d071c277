-- All that the page shows of one moment, in sections that change independently.
local key_legend = require "perilune.simulator.key_legend"
local state_rows = require "perilune.simulator.web.state_rows"
local picture = require "perilune.emulator.picture"
local text = require "perilune.simulator.web.text"

local LONGEST_NAME, LONGEST_MESSAGE = 100, 4000

local HEXADECIMAL = {}
for byte = 0, 255 do HEXADECIMAL[string.char(byte)] = ("%02x"):format(byte) end

local function keys_of(model, keymap)
  local keys = {}
  for index, name in ipairs(model.keys) do
    local alias = keymap and keymap[name] and text(keymap[name], LONGEST_NAME)
    local place = model.key_codes[name] - string.byte("A")
    keys[index] = {
      name = name, alias = alias, row = place // model.key_grid + 1, column = place % model.key_grid + 1,
    }
  end
  return keys, key_legend.new(model, keymap).keys
end

local function module_of(simulator, model)
  local runner = simulator.runner
  local keys, shortcuts = keys_of(model, runner and runner.program.definition.keymap)
  return {
    name = model.name, firmware = model.firmware, kind = model.kind, glass = model.glass,
    width = model.width, height = model.height, touch = model.touch, buzzer = model:has("buzz"),
    leds = model.leds, outputs = model.outputs, keys = keys, shortcuts = shortcuts,
    mirror = simulator.mirror ~= nil, title = text(simulator.title, LONGEST_NAME),
  }
end

local function screen_of(panel, status)
  local canvas = panel:canvas()
  local width, height = canvas:size()
  local ink, paper = picture.colors(panel.model, status)
  local rows = canvas:pbm():sub(-((width + 7) // 8 * height))
  return {
    width = width, height = height, dots = rows:gsub(".", HEXADECIMAL), ink = ink, paper = paper,
    text = text(panel:text(), LONGEST_MESSAGE),
  }
end

local function problem_of(runner)
  local problem = runner:problem()
  return problem and { message = text(problem.message, LONGEST_MESSAGE), save = problem.source == "save" }
end

local function app_of(runner)
  if not (runner and runner.session) then return false end
  return {
    screen = text(tostring(runner.session:visit().screen), LONGEST_NAME),
    state = state_rows(runner.session.state),
    problem = problem_of(runner),
  }
end

---@param simulator perilune.web.Simulator
---@return table<string, table|false>
return function(simulator)
  local panel = simulator:panel()
  local status = panel:status()
  return {
    module = module_of(simulator, panel.model),
    screen = screen_of(panel, status),
    status = {
      powered = status.powered, paced = simulator.controls.paced, outputs = status.outputs,
      leds = status.leds, buzzer = status.buzzer, beeps = status.beeps, lost = status.lost,
      keypad_brightness = status.keypad_brightness,
    },
    meter = simulator.traffic:meter(),
    app = app_of(simulator.runner),
  }
end
