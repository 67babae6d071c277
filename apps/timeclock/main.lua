-- A time clock: a JSON API checks each PIN, and lists that person's shifts.
-- Start the example server, whose PINs are 1234 and 2580, and then the app:
--
--   python3 apps/timeclock/server.py 8080
--   TIMECLOCK_URL=http://127.0.0.1:8080 perilune run apps/timeclock
local http = require "perilune.http"
local ui = require "perilune.ui"

local TIMEOUT_MS = 3000

--- Returns the person whose PIN it is, or nil and what to tell them.
local function ask_server(state, path, pin)
  if not state.url then return nil, "There is no server. Set TIMECLOCK_URL." end
  local reply, message = http.request { state.url .. path, json = { pin = pin }, timeout = TIMEOUT_MS }
  if not reply then
    print(message)
    return nil, "The server did not answer. Try again."
  end
  if reply.status == 403 then return nil, "Wrong PIN" end
  local person = reply.status == 200 and reply.json
  if type(person) == "table" and person.name and person.shifts then return person end
  return nil, ("The server failed with status %d."):format(reply.status)
end

--- Shows the wait screen until the server has answered, and then the person or the problem.
local function send(state, app, path, pin)
  app:go("waiting")
  local person, problem = ask_server(state, path, pin)
  if not person then
    app:go("pin")
    return app:alert(problem, { ms = 5000 })
  end
  app:go("pin") -- so that the way back skips the wait screen
  app:go("person", { pin = pin, name = person.name, working = person.working, shifts = person.shifts })
end

local screens = {}

function screens.pin(state, app)
  local function log_in(pin) send(state, app, "/login", pin) end
  return ui.screen { title = "Time clock", ui.keypad { "PIN", length = 4, secret = true, on_done = log_in } }
end

function screens.waiting()
  return ui.screen { title = "Time clock", ui.label { "Please wait...", align = "center", grow = 1 } }
end

function screens.person(state, app, person)
  local function punch() send(state, app, person.working and "/out" or "/in", person.pin) end
  return ui.screen {
    title = person.name, status = person.working and "In" or "Out", back = true,
    ui.button { person.working and "Clock out" or "Clock in", icon = "clock", on_press = punch, grow = 1 },
    ui.button { "My shifts", icon = "calendar", on_press = function() app:go("shifts", person.shifts) end },
  }
end

local function hours(shift)
  if not shift.minutes then return "open" end
  return ("%d:%02d"):format(shift.minutes // 60, shift.minutes % 60)
end

function screens.shifts(_, app, shifts)
  local items = {}
  for index, shift in ipairs(shifts) do
    local function open() app:go("shift", shift) end
    items[index] = { shift.date, id = shift.id, value = hours(shift), on_press = open }
  end
  return ui.screen { title = "Shifts", back = true, items[1] and ui.menu { items = items } or "None yet" }
end

function screens.shift(_, _, shift)
  return ui.screen {
    title = "Shift " .. shift.id, back = true,
    ui.menu {
      { "Date", value = shift.date },
      { "In", value = shift.start },
      { "Out", value = shift.finish or "-" },
      { "Hours", value = hours(shift) },
    },
  }
end

return ui.app {
  screens = screens,
  start = "pin",
  keymap = "4x4",
  state = { url = os.getenv("TIMECLOCK_URL") or false },
  idle = { after = 20000, screen = "pin", swallow = false },
}
