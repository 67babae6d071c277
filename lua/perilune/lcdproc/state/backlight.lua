-- The backlight, which the server's options, a client and a screen may each ask to set.
local backlight = {}

local TOGGLED = { on = "off", off = "on", open = "open" }

-- The light is inverted for the last `frames` of every `period`.
local EFFECTS = { blink = { period = 16, frames = 2 }, flash = { period = 8, frames = 1 } }

--- Applies a word of the protocol, such as "off" or "blink". Returns false for an unknown word.
---@param light perilune.lcdproc.Light
---@param word string
---@return boolean
function backlight.set(light, word)
  if EFFECTS[word] then
    light.effect = word
  elseif word == "toggle" then
    light.state = TOGGLED[light.state]
  elseif TOGGLED[word] then
    light.state = word
    light.effect = nil
  else
    return false
  end
  return true
end

local function is_inverted(effect, motion)
  local phase = motion.frame % effect.period
  local start = effect.period - effect.frames
  local inverted = phase >= start
  motion:changes_in((inverted and effect.period or start) - phase)
  return inverted
end

--- The first of `lights` that asks for something decides. If none does, the light is on.
---@param lights perilune.lcdproc.Light[]
---@param motion perilune.lcdproc.Motion
---@return boolean
function backlight.is_lit(lights, motion)
  for _, light in ipairs(lights) do
    local lit = light.state ~= "off"
    if light.effect then return lit ~= is_inverted(EFFECTS[light.effect], motion) end
    if light.state ~= "open" then return lit end
  end
  return true
end

return backlight
