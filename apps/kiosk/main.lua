-- An ordering kiosk: pick a drink, make it yours, and take a receipt that a phone can scan.
local ui = require "perilune.ui"

local DRINKS = { { "Espresso", 220 }, { "Latte", 340 }, { "Mocha", 380 }, { "Tea", 200 } }

local function money(cents) return ("€%d.%02d"):format(cents // 100, cents % 100) end
local function price(state) return money(DRINKS[state.drink][2] + (state.large and 60 or 0)) end
local function set(state, field) return function(value) state[field] = value end end

local function welcome()
  return ui.screen {
    ui.image { "cup.png", alt = "", grow = 1 },
    ui.label { "Café Perilune", font = "large", align = "center" },
    ui.button { "Order a drink", go = "drinks" },
  }
end

local function drinks(state)
  local choices = { columns = 2, grow = 1 }
  for index, drink in ipairs(DRINKS) do
    local function choose() state.drink, state.sugar, state.large = index, 0, false end
    choices[index] = ui.button { drink[1], on_press = choose, go = "extras" }
  end
  return ui.screen { title = "What would you like?", ui.grid(choices) }
end

local function extras(state, app)
  local function order()
    state.ticket = state.ticket % 99 + 1
    app:beep()
  end
  return ui.screen {
    title = DRINKS[state.drink][1], status = price(state),
    ui.row {
      "Sugar " .. state.sugar,
      ui.slider { value = state.sugar, max = 4, on_change = set(state, "sugar") },
    },
    ui.toggle { "Large cup", value = state.large, on_change = set(state, "large") },
    ui.row {
      ui.button { "Back", go = "drinks", grow = 1 },
      ui.button { "Order", on_press = order, go = "receipt", grow = 2 },
    },
  }
end

local function receipt(state)
  return ui.screen {
    title = "Thank you", status = price(state),
    ui.row {
      grow = 1,
      ui.qr { ("ORDER %d"):format(state.ticket) },
      ui.label { "Number " .. state.ticket, font = "large", align = "center", grow = 1 },
    },
    ui.button { "Done", go = "welcome" },
  }
end

return ui.app {
  state = { drink = 1, sugar = 0, large = false, ticket = 0 },
  persist = { "ticket" },
  idle = { after = 60000, screen = "welcome", backlight = 60 },
  start = "welcome",
  screens = { welcome = welcome, drinks = drinks, extras = extras, receipt = receipt },
}
