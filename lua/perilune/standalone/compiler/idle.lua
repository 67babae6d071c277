-- Compiles `idle` to the display's backlight timer, which each input starts again.
local machines = require "perilune.standalone.compiler.machines"
local refusal = require "perilune.standalone.refusal"

local idle = {}

---@class perilune.BacklightTimer
---@field minutes integer
---@field by_keypad boolean the keypad itself lights the display, and swallows that press

local MINUTE_MS, MOST_MINUTES = 60000, 255
local LIGHTS_DISPLAY, SWALLOWS_PRESS = 2, 8

local function refuse(app, problem)
  refusal.raise(app.where, "this idle cannot run on the display alone: its only timer switches the backlight "
    .. "off, after 1 to %d whole minutes; %s, or take idle out", MOST_MINUTES, problem)
end

--- The timer for an app's `idle`, if it has one. It refuses any other kind of `idle`.
---@param app perilune.AppDefinition
---@param model perilune.Model
---@return perilune.BacklightTimer?
function idle.read(app, model)
  local given = app.idle
  if not given then return nil end
  if given.screen or given.on_idle then refuse(app, "leave out screen and on_idle") end
  if given.backlight ~= 0 then refuse(app, "set backlight = 0") end
  local minutes = math.tointeger(given.after / MINUTE_MS)
  if not minutes or minutes < 1 or minutes > MOST_MINUTES then
    refuse(app, ("make after a multiple of %d, up to %d"):format(MINUTE_MS, MOST_MINUTES * MINUTE_MS))
  end
  return { minutes = minutes, by_keypad = given.swallow ~= false and model:has("set_auto_backlight") }
end

--- Refuses an app that also switches the backlight off itself, since any input would switch it on again.
---@param app perilune.AppDefinition
---@param machine perilune.Machine
function idle.check_backlight(app, machine)
  local function check(frame)
    if frame and frame.is_dark then refuse(app, "let no screen switch the backlight off") end
  end
  for _, step in ipairs(machine.start.steps) do check(step.frame) end
  for _, state in ipairs(machine.states) do check(state.frame) end
  machines.each_edge(machine, function(_, edge)
    for _, step in ipairs(edge.steps) do check(step.frame) end
  end)
end

--- A script that lights the display and starts the timer again, and then does what `bytes` does.
---@param timer perilune.BacklightTimer
---@param model perilune.Model
---@param bytes string
---@return string
function idle.restarting(timer, model, bytes)
  local commands = { model:encode("backlight_on", timer.minutes) }
  for _, command in ipairs(model:decode(bytes)) do
    -- A change of brightness comes with this, which would stop the timer.
    if command.name ~= "backlight_on" then table.insert(commands, command.bytes) end
  end
  return table.concat(commands)
end

--- The commands that set the display up at power-up.
---@param timer perilune.BacklightTimer
---@param model perilune.Model
---@return string
function idle.start(timer, model)
  return timer.by_keypad and model:encode("set_auto_backlight", LIGHTS_DISPLAY | SWALLOWS_PRESS) or ""
end

--- The commands that leave the display lit, for a host.
---@param timer perilune.BacklightTimer
---@param model perilune.Model
---@return string
function idle.stop(timer, model)
  return (timer.by_keypad and model:encode("set_auto_backlight", 0) or "") .. model:encode("backlight_on", 0)
end

return idle
