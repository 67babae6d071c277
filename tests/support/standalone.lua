-- Compiles apps, and operates a display that runs one alone.
local clocks = require "perilune.clock"
local compiler = require "perilune.standalone.compiler"
local emulators = require "perilune.emulator"
local perilune = require "perilune"
local scratch = require "support.scratch"
local testing = require "perilune.testing"

local standalone = {}

--- A path as it is, or else a folder that holds the source, after a line that requires `ui`.
function standalone.app(source, files)
  if not source:find("%s") then return source end
  files = files or {}
  files["main.lua"] = 'local ui = require "perilune.ui"\n' .. source
  return scratch.folder(files)
end

--- `how` may have model, firmware, quirks, files, and the compiler's options.
function standalone.try(source, how)
  how = how or {}
  local model = perilune.model(how.model or "GLT240128", how.firmware, how.quirks)
  return compiler.compile(standalone.app(source, how.files), {
    model = function() return model end, buttons = how.buttons, seconds = how.seconds or 600,
    rotate = how.rotate, always_split = how.always_split, walk_inputs = how.walk_inputs or 10,
  })
end

function standalone.compile(source, how) return (assert(standalone.try(source, how))) end

function standalone.refusal(source, how)
  local compiled, message = standalone.try(source, how)
  assert(not compiled, "it compiled")
  return message
end

--- The names of each part's fields, such as { "a", "b c" }. An app that is not split has none.
function standalone.parts(compiled)
  local names, seen = {}, {}
  for _, state in ipairs(compiled.plan.machine.states) do
    local fields = not seen[state.part] and state.part.fields or {}
    if fields[1] then table.insert(names, (table.concat(fields, " "):gsub("state%.", ""))) end
    seen[state.part] = true
  end
  return names
end

function standalone.emulator(model) return emulators.new(model, { clock = clocks.virtual() }) end

--- An emulator that holds the files and has just been switched on.
function standalone.boot(compiled, model)
  local panel = standalone.emulator(model or compiled.model)
  for _, file in ipairs(compiled.files) do assert(panel:store(file.kind, file.id, file.bytes)) end
  panel:power_cycle()
  panel:read()
  return panel
end

function standalone.tap(panel, x, y)
  panel:touch("press", x, y)
  panel:touch("release", x, y)
end

function standalone.press(panel, ...)
  for _, key in ipairs { ... } do
    panel:key(key, true)
    panel:key(key, false)
  end
end

local Twins = {}
Twins.__index = Twins

--- The same app live and compiled, which must stay alike whatever is done to both.
--- `others` has more displays that run the same scripts, by name.
function standalone.twins(compiled, panel, others)
  local model = compiled.model
  local self = setmetatable({ panel = panel or standalone.boot(compiled), done = {} }, Twins)
  self.live = testing.launch(compiled.path, { model = model.name, firmware = model.firmware })
  self.panels = { ["the display"] = self.panel }
  for name, other in pairs(others or {}) do self.panels[name] = other end
  return self:agree()
end

local function outputs_of(emulator)
  local status, words = emulator:status(), {}
  for _, name in ipairs { "outputs", "leds", "backlight", "brightness", "color", "beeps" } do
    table.insert(words, name)
    local values = type(status[name]) == "table" and status[name] or { status[name] }
    for _, value in ipairs(values) do table.insert(words, tostring(value)) end
  end
  return table.concat(words, " ")
end

function Twins:agree()
  local canvas, outputs = self.live.emulator:canvas(), outputs_of(self.live.emulator)
  for name, panel in pairs(self.panels) do
    local problem = canvas ~= panel:canvas() and "other pixels"
    if outputs ~= outputs_of(panel) then problem = ("%s, not %s"):format(outputs_of(panel), outputs) end
    if problem then error(("%s has %s after: %s"):format(name, problem, table.concat(self.done, ", ")), 3) end
  end
  return self
end

function Twins:tap(x, y)
  if not y then x, y = self.live:find(x) end
  table.insert(self.done, ("tap %d %d"):format(x, y))
  self.live:tap(x, y)
  for _, panel in pairs(self.panels) do standalone.tap(panel, x, y) end
  return self:agree()
end

function Twins:touch(action, x, y)
  table.insert(self.done, ("%s %d %d"):format(action, x, y))
  self.live:touch(action, x, y)
  for _, panel in pairs(self.panels) do panel:touch(action, x, y) end
  return self:agree()
end

function Twins:press(...)
  for _, key in ipairs { ... } do
    table.insert(self.done, key)
    self.live:press(key)
    for _, panel in pairs(self.panels) do standalone.press(panel, key) end
    self:agree()
  end
  return self
end

function Twins:wait(ms)
  self.live:advance(ms)
  for _, panel in pairs(self.panels) do panel.clock:advance(ms) end
  return self:agree()
end

function Twins:__close() self.live:close() end

--- A generator of whole numbers from 1 to n that is separate from math.random.
function standalone.dice(seed)
  return function(n)
    seed = seed * 6364136223846793005 + 1442695040888963407
    return (seed >> 33) % n + 1
  end
end

return standalone
