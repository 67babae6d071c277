-- Perilune, LCDd and lcd4linux, each set up to show the readings of apps/boiler. Each gives a rig
-- with a `name`, a `sample` and `advance()`, which makes it show the next.
local file = require "perilune.util.file"
local peers = require "support.peers"
local perilune = require "perilune"
local rigs = require "bench.rig"
local scratch = require "support.scratch"
local testing = require "perilune.testing"

local contenders = {}

local reference = testing.launch("apps/boiler")

--- The four lines, as the app itself makes them.
local function readings(sample)
  reference.state.sample = sample
  return reference:text()
end

--- A function that tells whether a display shows that sample, and nothing else.
function contenders.shows(rig, sample)
  local function words(text) return (text:gsub(" +", " "):gsub("%s+$", "")) end
  local expected = words(readings(sample))
  return function() return words(rig.emulator:text()) == expected end
end

local function named(rig, name, show)
  rig.name, rig.sample = ("%s, %s"):format(name, rig.emulator.model.name), 0
  function rig.advance()
    rig.sample = rig.sample + 1
    show(rig.sample)
  end
  rig:await(contenders.shows(rig, 0), rig.name .. " to draw")
  return rig
end

function contenders.perilune(model)
  local rig = rigs.new(model):perilune("run", "apps/boiler")
  rig.is_ours = true
  return named(rig, "Perilune", function() rig:press(rig.emulator.model.keys[1]) end)
end

--- Starts Perilune again on the same display, from the first sample.
function contenders.restart(rig)
  rig.child:stop()
  rig:perilune("run", "apps/boiler")
  rig.sample = 0
  rig:await(contenders.shows(rig, 0), rig.name .. " to draw again")
end

local function widget_settings(sample)
  local commands = {}
  for line in readings(sample):gmatch("[^\n]+") do
    local row = #commands + 1
    commands[row] = ('widget_set s w%d 1 %d "%s"'):format(row, row, line)
  end
  return table.concat(commands, "\n")
end

local function lcdd(rig, driver, settings)
  rig.child = peers.lcdd { driver = driver, device = rig.port.path, settings = settings }
  local client = peers.lcdd_client(rig.child)
  rig.client = client
  client.send("screen_add s\nscreen_set s -priority foreground -heartbeat off")
  for row = 1, 4 do client.send(("widget_add s w%d string"):format(row)) end
  client.send("client_add_key -exclusively Up\n" .. widget_settings(0))
  return named(rig, "LCDd " .. driver, function(sample) client.send(widget_settings(sample)) end)
end

--- Like the app, its client also shows the next sample when it hears of key A.
function contenders.lcdd_character()
  local rig = lcdd(rigs.new("VK204-25"), "MtxOrb", "Size=20x4\nType=vkd\nKeyMap_A=Up")
  function rig.client.on_data(data)
    if data:find("key Up") then rig.advance() end
  end
  return rig
end

-- The driver knows none of our models, so this one claims to be a GLK12232-25: 20 by 4 characters.
function contenders.lcdd_graphic()
  return lcdd(rigs.new(perilune.model("GLK19264A-7T-1U", "8.4"), { module_type = 34 }), "glk")
end

local LCD4LINUX = [[
%s
Layout Page {
  Row1.Col1 'Line1'
  Row2.Col1 'Line2'
  Row3.Col1 'Line3'
  Row4.Col1 'Line4'
}
]]

-- It polls, and is given the pace at which LCDd draws.
local LCD4LINUX_LINE = [[
Widget Line%d {
  class 'Text'
  expression file::readline('%s', %d)
  width 20
  update 125
}]]

function contenders.lcd4linux()
  local rig, path, widgets = rigs.new("VK204-25"), scratch.folder() .. "/readings", {}
  local function show(sample) assert(file.write(path, readings(sample) .. "\n")) end
  show(0)
  for row = 1, 4 do widgets[row] = LCD4LINUX_LINE:format(row, path, row) end
  rig.child = peers.lcd4linux(rig.port.path, LCD4LINUX:format(table.concat(widgets, "\n")))
  return named(rig, "lcd4linux", show)
end

return contenders
