-- Puts a display in the modes that the experiments assume, and afterwards back as it was. Modes
-- cannot be read, so the way back is a restart, or failing that the factory's values.
local need = require("perilune.cli.selftest.rig").need

local modes = {}

local PAPER, INK = 0, 255

--- What every experiment starts with.
---@param model perilune.Model
---@return table[] commands
function modes.plain(model)
  return {
    { "set_text_window", 0 }, { "set_font_metrics", 0, 0, 0, 0, model.height },
    { "set_box_space", 1 }, { "set_drawing_color", INK }, { "auto_scroll_off" }, { "line_wrap_on" },
    { "clear_screen" },
  }
end

local function factory(model)
  local scrolls = model.family ~= "classic"
  return {
    { "set_font", 1 }, { "set_font_metrics", 0, 0, 0, 1, model.height }, { "set_box_space", 1 },
    { "set_drawing_color", INK }, { scrolls and "auto_scroll_on" or "auto_scroll_off" },
    { "set_touch_mode", 1 }, { "load_character_bank", 0 }, { "clear_screen" },
  }
end

local function drawing_color(rig)
  rig:send { { "clear_screen" }, { "draw_pixel", 0, 0 } }
  return rig:screen():get(0, 0) and INK or PAPER
end

-- With Remember on, a change of colour outlasts a restart.
local function remembers(rig)
  need(rig.display:reset())
  local color = drawing_color(rig)
  rig:send { { "set_drawing_color", INK - color } }
  need(rig.display:reset())
  local kept = drawing_color(rig) ~= color
  rig:send { { "set_drawing_color", color } }
  return kept
end

---@class perilune.FoundState
---@field picture? perilune.Canvas
---@field restarts? boolean
---@field remembers? boolean

--- Notes in `found` what `restore` needs, and sees that no mode is saved from here on.
---@param rig perilune.Rig
---@param found perilune.FoundState
function modes.take_over(rig, found)
  if rig:can_read_screen() then
    found.picture = rig:screen()
    found.restarts = rig.model:has("reset")
    found.remembers = found.restarts and remembers(rig)
  end
  rig:send { { "set_remember", 0 }, { "auto_transmit_keys_on" } }
  if rig.model:has("run_script") then rig:send { { "delete_all_touch_regions" } } end
end

---@param rig perilune.Rig
---@param found perilune.FoundState
function modes.restore(rig, found)
  local model = rig.model
  local has_boot_script = found.picture and model:has("run_script") and rig:sizes("script")[0]
  if found.restarts then
    if found.remembers then rig:send { { "set_remember", 1 } } end
    need(rig.display:reset())
  else
    rig:send(factory(model))
    if has_boot_script then rig:send { { "run_script", 0 } } end
  end
  if found.picture and not has_boot_script then
    rig:send { { "draw_bitmap_direct", 0, 0, (found.picture:bitmap()) } }
  end
end

return modes
