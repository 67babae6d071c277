-- Which screen is shown, and the keys, lights and outputs that go with it.
local lcdproc = require "support.lcdproc"

local function with_screen(client, id, options)
  client:say(("screen_add %s\nwidget_add %s w string\nwidget_set %s w 1 1 %s"):format(id, id, id, id))
  if options then client:tell(("screen_set %s %s"):format(id, options)) end
  return client
end

describe("screens", function()
  local served, first, second

  before_each(function()
    served = lcdproc.launch()
    first, second = served:client(), served:client()
  end)

  it("of one priority take turns for their durations, and their clients are told", function()
    with_screen(first, "a", "-duration 8")
    with_screen(second, "b")
    assert.equal("a", served:wait(7):text())
    assert.equal("b", served:wait(1):text())
    assert.same({ "ignore a", "listen b" }, { first:heard(), second:heard() })
    assert.equal("b", served:wait(31):text())
    assert.equal("a", served:wait(1):text())
  end)

  it("of a higher priority take over at once, and alerts do not take turns", function()
    with_screen(first, "a")
    with_screen(second, "b", "-priority alert")
    with_screen(second, "c", "-priority alert")
    assert.equal("b", served:wait(200):text())
    second:close()
    assert.equal("a", served:text())
    assert.equal("ignore a\nlisten a", first:heard())
  end)

  it("take a numeric priority as one of three classes", function()
    with_screen(first, "back", "-priority 192")
    assert.equal("back", served:text())
    with_screen(first, "info", "-priority 191")
    with_screen(first, "peer", "-priority 65")
    assert.equal("info", served:text())
    with_screen(first, "front", "-priority 64")
    assert.equal("front", served:wait(100):text())
  end)

  it("count their time-out only while they are shown", function()
    with_screen(first, "a", "-timeout 10")
    served:wait(4)
    with_screen(second, "b", "-priority alert -timeout 50")
    assert.equal("a", served:wait(55):text())
    assert.matches("Clients: 2", served:wait(1):text())
    assert.matches("ignore a\nhuh%? Unknown screen id$", first:say("screen_del a"))
  end)

  it("give way to the server's own text when all are hidden", function()
    served = lcdproc.launch { settings = { hello = { "K\246ln!", "two" } } }
    with_screen(served:client(), "a", "-priority hidden")
    assert.equal("Köln!\ntwo", served:text())
  end)

  it("are stepped by Left and Right, and held by Enter", function()
    for _, id in ipairs { "a", "b", "c" } do with_screen(first, id) end
    assert.equal("c", served:press("Left"):text())
    assert.matches("^a.*| Hold$", served:press("Right Enter"):text())
    assert.equal("a", served:wait(100):text())
    assert.matches("^b.*| Rotate$", served:press("Enter"):text())
  end)

  it("cause no redraw while they are still, or not shown", function()
    with_screen(first, "a", "-priority foreground")
    with_screen(second, "b")
    served:text()
    local redraws = served.redraws
    second:tell("widget_set b w 1 1 changed\nnoop")
    served:wait(1000)
    assert.equal(redraws, served.redraws)
  end)

  describe("and keys:", function()
    it("a shared key goes to the client on show, and an exclusive one always to its client", function()
      with_screen(first, "a"):tell("client_add_key Up Down")
      with_screen(second, "b"):tell("client_add_key Up\nclient_add_key -exclusively Left")
      served:press("Up Left Down")
      assert.same({ "key Up\nkey Down", "key Left" }, { first:heard(), second:heard() })
      first:tell("client_del_key Up")
      served:press("Up Right Up")
      assert.same({ "ignore a", "listen b\nkey Up" }, { first:heard(), second:heard() })
    end)

    it("an exclusive claim ends with its client", function()
      first:tell("client_add_key -exclusively F1")
      assert.equal('huh? Could not reserve key "F1"\nsuccess', second:say("client_add_key F1"))
      first:close()
      assert.equal("success", second:say("client_add_key -exclusively F1"))
    end)

    it("the user names them by letter on any keypad, and arrows repeat", function()
      for model, key in pairs { ["VK204-25"] = "C", ["GLK19264A-7T-1U"] = "right" } do
        served = lcdproc.launch { model = model, keys = { C = "Up" } }
        local client = with_screen(served:client(), "a"):tell("client_add_key Up")
        served.panel:hold(key, 1000)
        assert.matches("^key Up\nkey Up", client:heard())
      end
    end)
  end)

  describe("and the backlight:", function()
    local function lit_frames(count)
      local lit = ""
      for _ = 1, count do
        lit = lit .. (served.panel:status().backlight and "#" or ".")
        served:wait(1)
      end
      return lit
    end

    it("the client's choice wins over its screen's, and goes with the client", function()
      with_screen(first, "a", "-backlight off")
      assert.equal(".", lit_frames(1))
      first:tell("backlight on")
      assert.equal("#", lit_frames(1))
      first:tell("backlight toggle")
      assert.equal(".", lit_frames(1))
      first:close()
      assert.equal("#", lit_frames(1))
    end)

    it("it blinks and flashes", function()
      with_screen(first, "a", "-backlight blink")
      assert.equal("##############..", lit_frames(16))
      first:tell("backlight off\nbacklight flash")
      assert.equal(".......#.......#", lit_frames(16))
    end)

    it("the server's choice wins over all, at the user's levels", function()
      served = lcdproc.launch {
        model = "LK204-25", settings = { backlight = "off" }, brightness = 200, off_brightness = 30,
      }
      with_screen(served:client(), "a"):tell("backlight on")
      assert.equal(30, served.panel:status().brightness)
    end)
  end)

  it("have a beating heart unless they or the server turn it off", function()
    served = lcdproc.launch { settings = {} }
    local client = with_screen(served:client(), "a")
    local function corner() return served.panel:art(95, 0, 5, 8) end
    local filled = corner()
    served:wait(8)
    assert.matches("#", filled)
    assert.matches("#", corner())
    assert.not_equal(filled, corner())
    client:tell("screen_set a -heartbeat off")
    assert.not_matches("#", corner())
  end)

  it("leave the outputs as the last client set them", function()
    first:tell("output 0x25")
    first:close()
    assert.same({ true, false, true, false, false, true }, served.panel:status().outputs)
    second:tell("output off")
    assert.same({ false, false, false, false, false, false }, served.panel:status().outputs)
  end)
end)

describe("a client's limits", function()
  local function refusals(client, format, count)
    local lines = {}
    for index = 1, count do lines[index] = format:gsub("@", index) end
    return select(2, client:say(table.concat(lines, "\n")):gsub("huh%? Too many", ""))
  end

  it("bound what it stores, affect no other, and are given back", function()
    local served = lcdproc.launch()
    local client, other = served:client():tell("client_set -name n"), served:client()
    for _ = 1, 2 do
      assert.equal(1, refusals(client, "screen_add s@", 65))
      client:tell("widget_add s1 f frame")
      assert.equal(2, refusals(client, "widget_add s1 w@ string -in f", 1025))
      assert.equal(10, refusals(client, "widget_set s1 w@ 1 1 " .. ("x"):rep(8000), 140))
      assert.equal(0, refusals(client, "screen_del s@", 64))
      assert.equal(1, refusals(client, 'menu_add_item "" i@ action', 512))
      assert.equal(0, refusals(client, 'menu_del_item "" i@', 511))
      assert.equal(1, refusals(client, "client_add_key K@", 65))
      assert.equal(0, refusals(client, "client_del_key K@", 64))
    end
    assert.equal(1, refusals(client, "screen_add s@", 65))
    with_screen(other, "mine", "-priority alert")
    assert.equal("mine", served:text())
  end)
end)
