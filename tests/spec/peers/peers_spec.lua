local clock = require "perilune.clock"
local emulator = require "perilune.emulator"
local file = require "perilune.util.file"
local peers = require "support.peers"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

if not peers.present() then return pending("LCDd, lcd4linux and lrzsz are not here; run make peers") end

--- Its clock moves only with the traffic, so that a slow machine trips no watchdog.
local function new_panel(model, module_type)
  return emulator.new(model, { clock = clock.virtual(), module_type = module_type })
end

local function serve(panel, cleanups)
  local port = assert(pty.serve(panel, ("%s/panel%d"):format(scratch.folder(), uv.os_getpid())))
  local pump = uv.new_prepare()
  pump:start(function() panel.clock:advance(2) end)
  table.insert(cleanups, function()
    pump:close()
    port.close()
  end)
  return panel, port.path
end

local LCD4LINUX = [[
Widget Title {
  class 'Text'
  expression 'Drawn by lcd4linux'
  width 20
  align 'C'
}
Widget Load {
  class 'Bar'
  expression 53
  min 0
  max 100
  length 20
  direction 'E'
}
Layout Page {
  Row1.Col1 'Title'
  Row2.Col1 'Load'
}
]]

describe("software that we did not write", function()
  local cleanups

  local function until_the_end(child)
    table.insert(cleanups, function() child:stop("sigterm") end)
    return child
  end

  local function shows(child, panel, words)
    local function drawn() return child.status or panel:text():find(words, 1, true) end
    clock.real():run_until(drawn, process.PATIENCE)
    assert.matches(words, panel:text(), 1, true, child.stderr)
  end

  local function draw_boiler(lcdd)
    local client = peers.lcdd_client(lcdd)
    table.insert(cleanups, client.close)
    client.send("screen_add s\nscreen_set s -priority foreground -heartbeat off")
    client.send('widget_add s title string\nwidget_set s title 2 2 "Boiler 71 C"')
    return client
  end

  before_each(function() cleanups = {} end)
  after_each(function()
    for index = #cleanups, 1, -1 do cleanups[index]() end
  end)

  it("LCDd's MtxOrb driver draws text and a bar on a VK204-25, and hears its keys", function()
    local panel, device = serve(new_panel("VK204-25"), cleanups)
    local settings = "Size=20x4\nType=vkd\nKeyMap_B=Up"
    local lcdd = until_the_end(peers.lcdd { driver = "MtxOrb", device = device, settings = settings })
    local client = draw_boiler(lcdd)
    client.send("widget_add s load hbar\nwidget_set s load 1 4 23\nclient_add_key -exclusively Up")
    shows(lcdd, panel, "\n Boiler 71 C\n\n████▋")

    lcdd:await(function() return select(2, client.heard:gsub("success", "")) >= 7 end, "the key's turn")
    panel:key("B", true)
    panel:key("B", false)
    lcdd:await(function() return client.heard:find("key Up") end, "the key")
  end)

  -- The driver does not know this model, so this one claims to be a GLK12232-25.
  it("LCDd's glk driver draws text on a GLK19264", function()
    local model = require("perilune").model("GLK19264A-7T-1U", "8.4")
    local panel, device = serve(new_panel(model, 34), cleanups)
    local lcdd = until_the_end(peers.lcdd { driver = "glk", device = device })
    draw_boiler(lcdd)
    shows(lcdd, panel, "Boiler 71 C")
  end)

  for _, name in ipairs { "VK204-25", "LK204-25", "LK202-25" } do
    it("lcd4linux draws text and a bar on a " .. name, function()
      local panel, device = serve(new_panel(name), cleanups)
      local lcd4linux = until_the_end(peers.lcd4linux(device, LCD4LINUX, name))
      shows(lcd4linux, panel, " Drawn by lcd4linux\n██████████▋")
      assert.matches("^ Drawn by lcd4linux\n██████████▋\n*$", panel:text())
    end)
  end

  for name, size in pairs { ["LK204-25"] = "20x4", ["LK202-25"] = "20x2" } do
    it("LCDd's MtxOrb driver draws on a " .. name .. ", and sets its contrast", function()
      local panel, device = serve(new_panel(name), cleanups)
      local settings = ("Size=%s\nType=lkd\nContrast=800"):format(size)
      local lcdd = until_the_end(peers.lcdd { driver = "MtxOrb", device = device, settings = settings })
      draw_boiler(lcdd)
      shows(lcdd, panel, "\n Boiler 71 C")
      assert.matches("^\n Boiler 71 C\n*$", panel:text())
      assert.equal(800 * 255 // 1000, panel:status().contrast)
    end)
  end

  it("LCDd draws on perilune sim, which saves the screen when it is stopped", function()
    local folder = scratch.folder()
    local sim = process.start { "sim", "--model", "VK204-25", "--pty", "lcd", "-o", "out.txt", cwd = folder }
    until_the_end(sim):await_output("serving")
    local lcdd = peers.lcdd {
      driver = "MtxOrb",
      device = folder .. "/lcd",
      settings = "Size=20x4\nType=vkd",
      server = 'GoodBye="Drawn by LCDd"',
    }
    peers.lcdd_client(until_the_end(lcdd)).close()
    lcdd:stop()
    assert.equal(0, sim:stop().status)
    assert.matches("Drawn by LCDd", (file.read(folder .. "/out.txt")))
  end)

  describe("lrzsz", function()
    local bytes = {}
    for index = 1, 40000 do bytes[index] = string.char(index * index // 7 % 256) end
    bytes = table.concat(bytes) -- more than 256 blocks, so that their numbers wrap

    it("sends a file with sx", function()
      local panel, device = serve(new_panel("GLT240128"), cleanups)
      local folder = scratch.folder { data = bytes }
      panel:write(panel.model:encode("xmodem_upload_file", 9, 2, bytes))
      local sx = peers.lrzsz("sx", device, folder, "--quiet", "data"):wait()
      assert.equal(0, sx.status, sx.stderr)
      assert.is_true(bytes == panel:file("script", 9))
    end)

    it("receives a file with rx", function()
      local panel = new_panel("GLT240128")
      assert(panel:store("script", 9, bytes))
      panel:write(panel.model:encode("xmodem_download_file", 9, 2))
      assert.equal(#bytes, string.unpack("<I4", panel:read()))

      local _, device = serve(panel, cleanups)
      local folder = scratch.folder()
      local rx = peers.lrzsz("rx", device, folder, "--quiet", "--with-crc", "data"):wait()
      assert.equal(0, rx.status, rx.stderr)
      assert.is_true(bytes .. ("\255"):rep(-#bytes % 128) == file.read(folder .. "/data"))
    end)
  end)
end)
