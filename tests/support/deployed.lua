-- Small apps to deploy, and a host to do it with.
local deploy = require "perilune.standalone.deploy"
local file = require "perilune.util.file"
local perilune = require "perilune"
local standalone = require "support.standalone"
local uv = require "perilune.util.loop"

local deployed = {}

--- A switch called `name`, on output `output`. `more` goes into the screen.
function deployed.switch(name, output, how, more)
  return standalone.compile(([[
    return ui.app { state = { on = false }, screens = { home = function(state)
      return ui.screen {
        ui.label { "%s is " .. (state.on and "on" or "off"), font = "small" },
        ui.region { x = 0, y = 0, on_press = function() state.on = not state.on end },
        keys = { enter = function() state.on = not state.on end, %s },
        outputs = { [%d] = state.on },
      }
    end } }]]):format(name, more or "", output), how)
end

--- A display that runs a switch called Lamp, on output 1, as version 1 of the format was deployed.
function deployed.by_first_release()
  local folder, panel = "tests/data/compiled-1-deployed", standalone.emulator("GLT240128")
  for name in uv.fs_scandir_next, assert(uv.fs_scandir(folder)) do
    local kind, id = name:match("^(%a+)%-(%d+)")
    assert(panel:store(kind, tonumber(id), assert(file.read(folder .. "/" .. name))))
  end
  panel:power_cycle()
  return panel
end

local function with_display(panel, fn, ...)
  local display, message = perilune.open(panel, { quirks = panel.model.quirks })
  if not display then return nil, message end
  local outcome, problem = fn(display, ...)
  display:close(0)
  return outcome, problem
end

function deployed.install(panel, ...) return with_display(panel, deploy.install, ...) end

function deployed.remove(panel) return with_display(panel, deploy.remove) end

--- Presses the switch, whichever kind of display it is on.
function deployed.flip(panel)
  if panel.model.touch then return standalone.tap(panel, 100, 50) end
  standalone.press(panel, #panel.model.keys == 7 and "enter" or "G")
end

--- All that can be seen from power-up through two presses.
function deployed.story(panel)
  local seen = {}
  panel:power_cycle()
  for _ = 1, 3 do
    table.insert(seen, panel:canvas():pbm())
    for _, on in ipairs(panel:status().outputs) do table.insert(seen, tostring(on)) end
    deployed.flip(panel)
  end
  return table.concat(seen)
end

--- Every file's bytes, by its kind and id.
function deployed.contents(panel)
  local contents = {}
  for _, listed in ipairs(panel:files()) do
    contents[listed.kind .. " " .. listed.id] = panel:file(listed.kind, listed.id)
  end
  return contents
end

return deployed
