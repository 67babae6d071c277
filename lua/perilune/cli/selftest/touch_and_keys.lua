-- Experiments that need a touch or a key. A script shows that it ran by echoing a byte.
local closing = require "perilune.util.closing"
local need = require("perilune.cli.selftest.rig").need

local FIRST, SECOND, THIRD = 201, 202, 203
local REGION = 0 -- the lowest id wins where regions overlap
local DELAYS = 3
local DELAY_MS = 2000
local TOUCH = "Touch the middle of the screen once."

local function echoing(rig, code) return rig:lend("script", rig:encode { { "echo", string.char(code) } }) end

local function idle(rig) return rig:lend("script", rig:encode { { "go_home" } }) end

--- Which byte a script echoed, if any, and whether the display reported anything else.
local function classify(events)
  local echoed
  local reported = false
  for _, event in ipairs(events) do
    if event.code and event.code >= FIRST and event.code <= THIRD then
      echoed = event.code
    else
      reported = true
    end
  end
  return echoed, reported
end

--- The key in the second row and the second column.
local function inner_key(model)
  for name, code in pairs(model.key_codes) do
    if code == ("A"):byte() + model.key_grid + 1 then return name end
  end
end

local function gesture(model)
  if model.touch then return TOUCH end
  return ("Press the %s key once."):format(inner_key(model))
end

local function press_scripted_key(rig)
  rig:person()
  rig:send {
    { "set_scripted_key", 0, 1, 1, echoing(rig, FIRST), idle(rig) },
    { "set_scripted_key", 1, 2, 2, echoing(rig, SECOND), idle(rig) },
  }
  local echoed, reported = classify(rig:listen(gesture(rig.model)))
  return need(echoed, "the key ran no script"), reported
end

local function touch_scripted_button(rig, coordinates)
  rig:person()
  local width, height = rig.model.width, rig.model.height
  rig:send {
    { "set_touch_mode", coordinates }, { "set_region_reporting", 15 },
    { "set_scripted_button", REGION, 0, 0, width, height, 1, echoing(rig, FIRST), idle(rig) },
  }
  local echoed, reported = classify(rig:listen(TOUCH))
  rig:send { { "delete_touch_region", REGION }, { "set_touch_mode", 1 } }
  return echoed, reported
end

local function scripted_key_origin(rig) return press_scripted_key(rig) == SECOND end

local function buttons_need_region_mode(rig) return not touch_scripted_button(rig, 1) end

local function scripted_input_reports(rig)
  if not rig.model.touch then return (select(2, press_scripted_key(rig))) end
  local echoed, reported = touch_scripted_button(rig, 0)
  need(echoed, "the button ran no script")
  return reported
end

--- The command that binds scripts to the control that `gesture` names, or to one away from it.
local function binding(rig, id, is_pressed, down_script, up_script)
  local model = rig.model
  if model.touch then
    local left = is_pressed and 8 or 0
    local width = is_pressed and model.width - 8 or 4
    return { "set_scripted_button", id, left, 0, width, model.height, 1, down_script, up_script }
  end
  local row = rig.settled.scripted_key_origin and 2 or 1
  return { "set_scripted_key", id, row, is_pressed and row or row - 1, down_script, up_script }
end

-- The press gives its place to another id, and its id to another place. Each of the three
-- bindings has its own release script.
local function release_binding(rig)
  rig:person()
  need(rig.model.touch or rig.settled.scripted_key_origin ~= nil, "it needs scripted_key_origin")
  local rebind = rig:lend("script", rig:encode {
    binding(rig, 0, false, idle(rig), echoing(rig, SECOND)),
    binding(rig, 1, true, idle(rig), echoing(rig, FIRST)),
  })
  rig:send { { "set_touch_mode", 0 }, binding(rig, 0, true, rebind, echoing(rig, THIRD)) }
  local echoed = classify(rig:listen(gesture(rig.model)))
  rig:send { { "delete_all_touch_regions" }, { "set_touch_mode", 1 } }
  return need(echoed, "the release ran no script") - FIRST
end

local function input_during_delay(rig)
  need(rig:ask(("A square is about to show for %d seconds, and you will be asked for one press while "
    .. "it does. Ready?"):format(DELAYS * DELAY_MS // 1000)), "it was declined")
  local script = rig:lend("script", rig:encode {
    { "draw_filled_rectangle", 255, 0, 0, 31, 31 }, rig:encode { { "delay", DELAY_MS } }:rep(DELAYS),
    { "clear_screen" },
  })
  rig:send { { "set_touch_mode", 1 } }
  rig.display:run_script(script)
  local heard = rig:listen(gesture(rig.model), DELAYS * DELAY_MS)[1] ~= nil
  need(rig:ask("Did you do that while the square showed?"), "the press came too late")
  return heard
end

-- A region that cannot be deleted is shrunk to nothing instead, which saves no setting.
local function regions_need_remember(rig)
  rig:person()
  rig:send {
    { "set_touch_mode", 0 }, { "set_region_reporting", 15 },
    { "set_touch_region", REGION, 0, 0, rig.model.width, rig.model.height, FIRST, SECOND },
    { "delete_touch_region", REGION },
  }
  local _ <close> = closing(function()
    rig:send { { "set_touch_region", REGION, 0, 0, 0, 0, FIRST, SECOND } }
  end)
  return classify(rig:listen(TOUCH)) ~= nil
end

local function is_legacy_touch(model) return model.legacy and model.touch end

---@type perilune.Experiment[]
return {
  { quirk = "scripted_key_origin", needs = "set_scripted_key", run = scripted_key_origin },
  { quirk = "buttons_need_region_mode", needs = "set_scripted_button", run = buttons_need_region_mode },
  { quirk = "scripted_input_reports", needs = "run_script", run = scripted_input_reports },
  { quirk = "release_binding", needs = "run_script", run = release_binding },
  { quirk = "input_during_delay", needs = "run_script", run = input_during_delay },
  { quirk = "regions_need_remember", needs = is_legacy_touch, run = regions_need_remember },
}
