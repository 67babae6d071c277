local testing = require "perilune.testing"

local PICTURES = "apps/timeclock/spec/"

local SHIFTS = {
  { id = 12, date = "2027-03-02", start = "08:02" },
  { id = 11, date = "2027-03-01", start = "07:58", finish = "16:33", minutes = 515 },
}

--- Launches the app with a server that takes `delay` milliseconds. Also returns what it is asked.
local function launch(delay, model)
  local asked, working = {}, true
  local function answer(request)
    table.insert(asked, request.url .. " " .. request.json.pin)
    if request.json.pin ~= "1234" then return { status = 403, delay = delay } end
    if request.url:find("/out$") then working = false end
    return { json = { name = "Day shift", working = working, shifts = SHIFTS }, delay = delay }
  end
  local options = { model = model, state = { url = "http://api.test" }, http = answer }
  return testing.launch("apps/timeclock", options), asked
end

local function type_pin(panel, pin)
  for digit in pin:gmatch(".") do panel:tap(digit) end
  return panel
end

describe("the time clock", function()
  it("waits for the server, and then clocks a person out", function()
    local panel, asked = launch(1000)
    panel:assert_picture(PICTURES .. "pin.png")
    assert.matches("Please wait", type_pin(panel, "1234"):text())
    panel:advance(1000):assert_picture(PICTURES .. "person.png")
    assert.matches("Day shift.*Out.*Clock in", panel:tap("Clock out"):advance(1000):text())
    assert.same({ "http://api.test/login 1234", "http://api.test/out 1234" }, asked)
  end)

  it("lists the shifts, each with its details", function()
    local panel = type_pin(launch(0), "1234")
    panel:tap("My shifts"):assert_picture(PICTURES .. "shifts.png")
    panel:tap("2027-03-01"):assert_picture(PICTURES .. "shift.png")
    assert.matches("Shift 11.*07:58.*16:33.*8:35", panel:text())
  end)

  it("says when the PIN is wrong", function()
    local panel = type_pin(launch(0), "9999")
    assert.matches("Wrong PIN", panel:text())
    assert.equal("pin", panel:screen())
  end)

  it("gives up on a slow server after three seconds", function()
    local panel = type_pin(launch(60000), "1234")
    assert.equal("waiting", panel:advance(2500):screen())
    assert.matches("did not answer", panel:advance(500):text())
  end)

  it("says when the server sends something else", function()
    local function answer() return { body = "<html>" } end
    local panel = testing.launch("apps/timeclock", { state = { url = "http://api.test" }, http = answer })
    assert.matches("The server failed", type_pin(panel, "1234"):text())
  end)

  it("forgets a person who walks away", function()
    assert.equal("pin", type_pin(launch(0), "1234"):advance(20000):screen())
  end)

  it("works on a character display with a keypad", function()
    local panel = launch(0, "VK204-25"):press("1", "2", "3", "4", "down", "enter", "down", "enter")
    assert.matches("Shift 11", panel:text())
    assert.equal("pin", panel:press("*", "*", "*"):screen())
  end)
end)
