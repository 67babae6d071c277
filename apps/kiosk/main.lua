-- An ordering kiosk: pick a drink, make it yours, and take a receipt that a phone can scan.
local ui = require "perilune.ui"
local PRICES = { Espresso = 2.20, Latte = 3.40, Mocha = 3.80, Tea = 2.00 }
local function price(state) return ("€%.2f"):format(PRICES[state.drink] + (state.large and 0.60 or 0)) end
local screens = {}

function screens.welcome()
  return ui.screen {
    ui.image { "cup.png", alt = "", grow = 1 },
    ui.label { "Café Perilune", font = "large", align = "center" },
    ui.button { "Order a drink", go = "drinks" },
  }
end

function screens.drinks(state)
  local function drink(name)
    local function choose() state.drink, state.sugar, state.large = name, 0, false end
    return ui.button { name, on_press = choose, go = "extras" }
  end
  local choices = ui.grid { drink "Espresso", drink "Latte", drink "Mocha", drink "Tea", grow = 1 }
  return ui.screen { title = "What would you like?", choices }
end

function screens.extras(state)
  local function set(field) return function(value) state[field] = value end end
  local function order() state.ticket = state.ticket % 99 + 1 end
  return ui.screen {
    title = state.drink, status = price(state),
    ui.row { "Sugar " .. state.sugar, ui.slider { value = state.sugar, max = 4, on_change = set "sugar" } },
    ui.toggle { "Large cup", value = state.large, on_change = set "large" },
    ui.row { ui.button { "Back", go = "drinks" }, ui.button { "Order", on_press = order, go = "receipt" } },
  }
end

function screens.receipt(state)
  local number = ui.label { "Number " .. state.ticket, font = "large", align = "center", grow = 1 }
  return ui.screen {
    title = "Thank you", status = price(state),
    ui.row { ui.qr { "ORDER " .. state.ticket }, number, grow = 1 },
    ui.button { "Done", go = "welcome" },
  }
end

return ui.app {
  screens = screens,
  start = "welcome",
  state = { drink = "Espresso", sugar = 0, large = false, ticket = 0 },
  persist = { "ticket" },
  idle = { after = 60000, screen = "welcome", backlight = 60 },
}
