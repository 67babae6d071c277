local testing = require "perilune.testing"

local PICTURES = "apps/home/spec/"

local function launch(model)
  local broker = testing.broker()
  broker:publish("home/kitchen/power", 1800, { retain = true })
  broker:publish("home/hall/light", "on", { retain = true })
  local options = { model = model, mqtt = broker, state = { url = "mqtt://broker.test" } }
  return testing.launch("apps/home", options), broker
end

describe("the home panel", function()
  it("adds up the power of every room", function()
    local panel, broker = launch()
    broker:publish("home/loft/power", 250)
    broker:publish("home/shed/power", "unavailable")
    panel:assert_picture(PICTURES .. "power.png")
    assert.matches("2050", panel:text())
  end)

  it("switches a light", function()
    local panel, broker = launch()
    panel:tap("Lights"):tap("Porch"):assert_picture(PICTURES .. "lights.png"):tap("Hall")
    assert.equal("on", broker.retained["home/porch/light"])
    assert.equal("off", broker.retained["home/hall/light"])
  end)

  it("raises an alarm once, and lists it until it is cleared", function()
    local panel, broker = launch()
    broker:publish("home/cellar/alarm", "Water on the floor", { retain = true })
    assert.matches("Cellar.*Water on the floor", panel:text())
    panel:tap("OK")
    broker:publish("home/cellar/alarm", "Water on the floor", { retain = true })
    panel:tap("Alarms"):assert_picture(PICTURES .. "alarms.png")
    assert.matches("No alarms", panel:tap("Cellar"):tap("Yes"):text())
    assert.is_nil(broker.retained["home/cellar/alarm"])
  end)

  it("shows no stale reading while the broker is away", function()
    local panel, broker = launch()
    broker:stop()
    assert.matches("Offline", panel:text())
    assert.not_matches("1800", panel:text())
    broker:start()
    assert.matches("1800", panel:advance(30000):text())
  end)

  it("works by keys", function()
    local panel, broker = launch("VK204-25")
    panel:press("right", "down", "down", "enter")
    assert.equal("on", broker.retained["home/kitchen/light"])
  end)
end)
