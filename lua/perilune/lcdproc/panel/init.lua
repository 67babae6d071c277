-- The app that shows a server's picture on a display, and gives the server the display's keys.
local geometry = require "perilune.lcdproc.panel.geometry"
local grid_view = require "perilune.lcdproc.panel.grid_view"
local keys = require "perilune.lcdproc.panel.keys"
local ui = require "perilune.ui"

local panel = {}

---@class perilune.lcdproc.PanelOptions
---@field size? { columns: integer, rows: integer }
---@field keys? table<string, string> the clients' names for keys
---@field brightness? integer while the backlight is on, 0 to 255
---@field off_brightness? integer while it is off

-- The buttons that stand in for keys on a touch screen, from the left. A narrow one shows no text.
local BUTTONS = {
  { key = "Escape", icon = "cross", text = "Esc" },
  { key = "Left", icon = "left" },
  { key = "Up", icon = "up" },
  { key = "Down", icon = "down" },
  { key = "Right", icon = "right" },
  { key = "Enter", icon = "tick", text = "OK" },
}
local BUTTON_GAP, NARROW_BUTTON = 2, 30

local function buttons(server, model, height)
  local list, width = {}, (model.width + BUTTON_GAP) // #BUTTONS
  for index, button in ipairs(BUTTONS) do
    local text = width >= NARROW_BUTTON and button.text
    list[index] = ui.button {
      text, icon = not text and button.icon,
      x = (index - 1) * width, y = model.height - height, w = width - BUTTON_GAP, h = height,
      on_press = function() server:key(button.key) end,
    }
  end
  return list
end

--- Tells the server about a model, and returns what the view needs for it.
local function adopt(server, model, options)
  local fitted = { model = model, geometry = geometry.of(model, options.size), handlers = {} }
  local has_right_key = model.touch
  for key, name in pairs(keys.names(model, options.keys or {})) do
    fitted.handlers[key] = function() server:key(name) end
    has_right_key = has_right_key or name == "Right"
  end
  local description = ("Matrix Orbital, Model: %s, Firmware Rev.: %s"):format(model.name, model.firmware)
  server:set_display(fitted.geometry, description, has_right_key)
  return fitted
end

local function outputs_of(mask, model)
  local outputs = {}
  for number = 1, model.outputs do outputs[number] = mask >> (number - 1) & 1 == 1 end
  return outputs
end

--- The app. The server knows its display once the app has started. Set the server's `on_change` to
--- refresh the app's runner.
---@param server perilune.lcdproc.Server
---@param options perilune.lcdproc.PanelOptions
---@return perilune.AppDefinition
function panel.app(server, options)
  local fitted

  local function view(_, app)
    -- After a reconnection the display may be of another model.
    if not fitted or fitted.model ~= app.model then fitted = adopt(server, app.model, options) end
    local model = app.model
    local place = fitted.geometry
    local picture = server:picture()
    local brightness = options.off_brightness or 0
    if picture.lit then brightness = options.brightness or 255 end
    return ui.screen {
      padding = 0,
      keys = fitted.handlers,
      outputs = server.outputs and outputs_of(server.outputs, model),
      backlight = brightness,
      grid_view { grid = picture.grid, cell_font = place.font, x = place.x, y = place.y },
      model.touch and buttons(server, model, place.keys_height),
    }
  end

  return ui.app {
    keymap = keys.keymap(options.keys or {}),
    screens = { lcdproc = view },
    on_start = function(_, app) fitted = adopt(server, app.model, options) end,
    on_stop = function() server:close() end,
  }
end

return panel
