-- An ordering kiosk: pick a drink, make it yours, and take a receipt that a phone can scan.
local ui = require "perilune.ui"

-- Prices are in whole cents, so that no sum is ever rounded.
local DRINKS = {
  { name = "Espresso", cents = 220 },
  { name = "Latte", cents = 340 },
  { name = "Mocha", cents = 380 },
  { name = "Tea", cents = 200 },
}
local LARGE_CUP_CENTS = 60

local function price(state)
  local cents = DRINKS[state.drink].cents
  if state.large then cents = cents + LARGE_CUP_CENTS end
  return ("€%d.%02d"):format(cents // 100, cents % 100)
end

local function set(state, field)
  return function(value) state[field] = value end
end

--- Character displays, and graphic ones 32 pixels high, have no room for pictures.
local function has_room_for_pictures(app) return app.model.height >= 64 end

local function welcome(_, app)
  return ui.screen {
    has_room_for_pictures(app) and ui.image { "cup.png", grow = 1 },
    ui.label { "Café Perilune", font = "large", align = "center" },
    ui.button { "Order a drink", go = "drinks" },
  }
end

local function drinks(state, app)
  local is_narrow = app.model.width < 20
  local choices = { columns = is_narrow and 1 or 2, grow = 1 }
  for index, drink in ipairs(DRINKS) do
    local function choose()
      state.drink = index
      state.sugar = 0
      state.large = false
    end
    choices[index] = ui.button { drink.name, on_press = choose, go = "extras" }
  end
  return ui.screen { title = is_narrow and "Drinks" or "What would you like?", back = true, ui.grid(choices) }
end

local function extras(state, app)
  local function order()
    state.ticket = state.ticket % 99 + 1
    app:beep()
  end
  return ui.screen {
    title = DRINKS[state.drink].name, status = price(state), back = true,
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

local function receipt(state, app)
  local number = "Number " .. state.ticket
  local done = ui.button { "Done", go = "welcome" }
  if not has_room_for_pictures(app) then return ui.screen { title = number, status = price(state), done } end
  return ui.screen {
    title = "Thank you", status = price(state),
    ui.row {
      grow = 1,
      ui.qr { "ORDER " .. state.ticket },
      ui.label { number, font = "large", align = "center", grow = 1 },
    },
    done,
  }
end

return ui.app {
  state = { drink = 1, sugar = 0, large = false, ticket = 0 },
  persist = { "ticket" },
  idle = { after = 60000, screen = "welcome", backlight = 60 },
  start = "welcome",
  screens = { welcome = welcome, drinks = drinks, extras = extras, receipt = receipt },
}
