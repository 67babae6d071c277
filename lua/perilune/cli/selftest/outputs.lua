-- Experiments on outputs, LEDs and brightness. None of those can be read, so a person looks.
local need = require("perilune.cli.selftest.rig").need
local samples = require "perilune.cli.selftest.samples"

local OFF = "\254\86" -- with no number
local SOLID = ("\31"):rep(8)

--- An output cannot be put back as it was, so this asks first, once.
local function ask_to_switch(rig)
  if rig.may_switch == nil then
    rig.may_switch = rig:ask("The next tests switch outputs 1 and 2. Go ahead?")
  end
  need(rig.may_switch, "it would switch an output")
end

-- A display that takes no number prints it. The number 1 is then a custom character, or on a
-- graphic display whatever a font has for it, so there a letter is sent: no output has that number.
local function output_unnumbered(rig)
  ask_to_switch(rig)
  if rig.model.kind == "graphic" then
    rig:send { { "set_font", rig:lend("font", samples.font()) }, OFF .. "M" }
  else
    rig:send { { "define_character", 1, SOLID }, { "go_home" }, OFF .. "\1" }
  end
  return not rig:is_blank()
end

-- If the prefix is taken for the output's number, what is left of go_home prints.
local function bare_gpo(rig)
  ask_to_switch(rig)
  rig:send { OFF, { "go_home" } }
  return rig:is_blank()
end

local function outputs_reversed(rig)
  ask_to_switch(rig)
  rig:connect { output_unnumbered = rig.settled.output_unnumbered, outputs_reversed = false }
  rig:send { { "gpo_on", 1 } }
  local reversed = not rig:ask("Is output 1 on now?")
  rig:send { { reversed and "gpo_on" or "gpo_off", 1 } }
  return reversed
end

-- Each colour of an LED lights while its output is off.
local function odd_outputs_green(rig)
  ask_to_switch(rig)
  rig:send { { "gpo_off", 1 }, { "gpo_on", 2 } }
  return rig:ask("Is the top LED green?")
end

local function vfd_zero_is_dim(rig)
  rig:person()
  rig:send { "BRIGHTNESS", { "set_vfd_brightness", 3 } }
  need(rig:ask("The brightness is about to change. Are you watching?"), "it was declined")
  rig:send { { "set_vfd_brightness", 0 } }
  local dim = rig:ask("Did it get dimmer?")
  rig:send { { "set_vfd_brightness", dim and 3 or 0 } }
  return dim
end

local function is_classic(model) return model.family == "classic" and model.outputs > 0 end

local function has_character_leds(model) return model.kind == "character" and model.leds > 0 end

--- The oldest units of these differ from the later ones.
local function has_old_units(model)
  return is_classic(model) or (model.legacy and model.outputs > 0 and model.evidence ~= "full manual")
end

local function may_be_unnumbered(model) return has_old_units(model) and model.leds == 0 end

local function has_numbered_outputs(model) return is_classic(model) and model.outputs > 1 end

---@type perilune.Experiment[]
return {
  { quirk = "output_unnumbered", needs = may_be_unnumbered, run = output_unnumbered },
  { quirk = "bare_gpo", needs = has_numbered_outputs, run = bare_gpo },
  { quirk = "outputs_reversed", needs = may_be_unnumbered, run = outputs_reversed },
  { quirk = "odd_outputs_green", needs = has_character_leds, run = odd_outputs_green },
  { quirk = "vfd_zero_is_dim", needs = "set_vfd_brightness", run = vfd_zero_is_dim },
}
