-- A screen for every widget, and for one that is defined here. Runs on any model.
local ui = require "perilune.ui"

--- Makes a widget or a menu item show and change one field of the state.
local function bound(state, name, properties)
  properties.value = state[name]
  function properties.on_change(value) state[name] = value end
  return properties
end

-- An app's own widget needs only to say how big it is and to paint itself.
local battery = ui.widget {
  name = "battery",
  properties = { level = "number" },
  measure = function(self) return 4 * self.theme.line, self.theme.line end,
  paint = function(self, pen)
    if self.theme.cells then return pen:fill(0, 0, self.width * self.level // 100, 1) end
    pen:rectangle(0, 0, self.width - 3, self.height)
    pen:fill(self.width - 3, self.height // 3, 3, self.height // 3)
    pen:fill(2, 2, (self.width - 7) * self.level // 100, self.height - 4)
  end,
}

local wave = {}
for index = 1, 120 do wave[index] = 50 + 30 * math.sin(index / 9) + 12 * math.sin(index / 2.5) end

local function draw_face(canvas, w, h) canvas:circle(w // 2, h // 2, math.min(w, h) // 2 - 1) end

local function draw_needle(canvas, w, h)
  local reach = (math.min(w, h) // 2 - 1) * 0.6
  canvas:line(w // 2, h // 2, w // 2 + reach, h // 2 - reach)
end

local function dialog(state)
  local function close() state.asking = false end
  return {
    ui.button { "Ask me", on_press = function() state.asking = true end },
    state.asking and ui.dialog {
      title = "Log", "Erase the log?", on_cancel = close,
      ui.button { "No", on_press = close }, ui.button { "Yes", on_press = close },
    },
  }
end

local function menu(state)
  return ui.menu {
    bound(state, "on", { "Sound" }),
    bound(state, "level", { "Level", min = 0, max = 100, step = 10, unit = "%" }),
    bound(state, "speed", { "Speed", choices = { "Slow", "Fast" } }),
    { "More", icon = "settings", items = { "First", "Second" } },
    "Another", "The last",
  }
end

local function region(state)
  local function follow(x, y) state.finger = ("%d, %d"):format(x, y) end
  return ui.region {
    ui.label { state.finger or "Touch here", align = "center", grow = 1 },
    on_press = follow, on_drag = follow,
  }
end

local function icons(_, app)
  local names = {
    "tick", "cross", "warning", "info", "home", "settings", "power", "lock", "bell", "clock", "light",
    "fan", "temperature", "drop", "battery", "wifi",
  }
  -- A character display has eight custom characters to draw them with.
  local shown = { columns = 8, grow = 1 }
  for index = 1, app.model.height < 64 and 8 or #names do shown[index] = ui.icon(names[index]) end
  return ui.grid(shown)
end

local function tabs(state)
  return {
    ui.tabs(bound(state, "tab", { { "Power", icon = "power" }, { "Light", icon = "light" }, "About" })),
    ui.label { state.tab .. " is chosen", align = "center", grow = 1 },
  }
end

local function keypad(_, app)
  local function on_done(pin) app:alert("You typed " .. pin, { ms = 3000 }) end
  return ui.keypad { "PIN", length = 4, secret = true, on_done = on_done }
end

local function formats(state)
  return {
    ui.text_input(bound(state, "address", { "IP", format = "ipv4" })),
    ui.text_input(bound(state, "date", { "Date", format = "date" })),
    ui.text_input(bound(state, "time", { "Time", format = "time" })),
  }
end

--- On the lowest graphic displays the code needs the whole height, so it covers the end of the title.
local function qr(_, app)
  local model = app.model
  if model.kind == "character" or model.height >= 64 then return ui.qr { "PERILUNE", grow = 1 } end
  return ui.qr { "PERILUNE", x = model.width - model.height, y = 0, w = model.height, h = model.height }
end

local TERMS = "This text is longer than any of the screens, so it wraps, and the user scrolls it. "
  .. "By keys, up and down move a row, and left and right a page. By touch there are arrows."

local function disks(_, app)
  return ui.table {
    columns = { "Disk", { "Size", align = "right" }, { "Used", align = "right" } },
    rows = {
      { "sda", "4.0T", "61%" }, { "sdb", "4.0T", "58%" }, { "sdc", "960G", "7%" },
      { "sdd", "12T", "93%" }, { "nvme0", "480G", "22%" },
    },
    on_select = function(_, row) app:alert(row[1], { ms = 3000 }) end,
  }
end

local EXHIBITS = {
  { "label", function()
    return {
      ui.label { "Größe 21°C", font = "large", align = "center" },
      ui.label { "This line is far too long, so it scrolls along", scroll = true },
      ui.label { "Привет, κόσμε", invert = true, align = "center" },
    }
  end },
  { "button", function(_, app)
    local function say(text) return function() app:alert(text, { ms = 3000 }) end end
    return ui.row {
      ui.button { "Press", icon = "bell", on_press = say "Pressed", on_long_press = say "Held" },
      ui.button { "Not now", enabled = false },
    }
  end },
  { "toggle", function(state) return ui.toggle(bound(state, "on", { "Sound" })) end },
  { "slider", function(state)
    return { ui.label { state.level, align = "center" }, ui.slider(bound(state, "level", { step = 5 })) }
  end },
  { "number", function(state)
    return ui.number(bound(state, "offset", { "Offset", min = -50, max = 50, step = 0.1, unit = "°C" }))
  end },
  { "text_input", function(state) return ui.text_input(bound(state, "name", { "Name" })) end },
  { "formats", formats },
  { "keypad", keypad },
  { "choice", function(state)
    return ui.choice(bound(state, "speed", { "Speed", choices = { "Off", "Slow", "Fast" } }))
  end },
  { "tabs", tabs },
  { "menu", menu },
  { "table", disks },
  { "text", function() return ui.text { TERMS .. "\n" .. TERMS } end },
  { "dialog", dialog },
  { "bar", function(state)
    return ui.row {
      grow = 1,
      ui.bar { value = state.level },
      ui.bar { value = 30, vertical = true }, ui.bar { value = 80, vertical = true },
    }
  end },
  { "gauge", function(state) return ui.gauge { "Tank", value = state.level, unit = "%" } end },
  { "chart", function() return ui.chart { values = wave, min = 0, max = 100 } end },
  { "digits", function() return ui.digits { "21.5°C" } end },
  { "grid", function()
    local keys = { columns = 3, grow = 1 }
    for index = 1, 6 do keys[index] = ui.button { index } end
    return ui.grid(keys)
  end },
  { "frame", function(state)
    return ui.row {
      grow = 1,
      ui.frame { title = "Tank", grow = 1, valign = "center", ui.bar { value = state.level } },
      ui.frame { image = "border.png", grow = 1, ui.label { "9-slice", align = "center", grow = 1 } },
    }
  end },
  { "pages", function()
    return ui.pages {
      every = 3000,
      ui.label { "Open 9 to 5", align = "center", grow = 1 },
      ui.label { "Closed Sundays", align = "center", grow = 1 },
    }
  end },
  { "icon", icons },
  { "image", function() return ui.image { "moon.png", dither = true, grow = 1 } end },
  { "animation", function() return ui.animation { "spinner.gif", grow = 1 } end },
  { "qr", qr },
  { "canvas", function(_, app)
    -- Two rows of cells need no more custom characters than the display has.
    local h = app.model.kind == "character" and app.model.height > 2 and 2
    return ui.canvas { background = draw_face, draw = draw_needle, h = h }
  end },
  { "region", region },
  { "battery", function(state) return ui.row { align = "center", battery { level = state.level } } end },
}

local screens, index = {}, {}
for _, exhibit in ipairs(EXHIBITS) do
  local name, content = exhibit[1], exhibit[2]
  table.insert(index, { name, go = name })
  screens[name] = function(state, app)
    return ui.screen { title = name, back = true, valign = "center", content(state, app) }
  end
end
function screens.index() return ui.screen { title = "Widgets", ui.menu { items = index } } end

return ui.app {
  state = {
    on = true, level = 60, offset = -1.5, name = "Ada", speed = "Slow", asking = false, finger = false,
    tab = "Power", address = "192.0.2.7", date = "2027-02-28", time = "07:05",
  },
  start = "index",
  screens = screens,
}
