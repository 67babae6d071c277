-- What apps are written with: `ui.app`, the widgets, fonts, and `ui.widget` for making more.
local assets = require "perilune.ui.assets"
local definition = require "perilune.app.definition"
local spelling = require "perilune.util.spelling"
local widget = require "perilune.ui.widget"

-- Most apps use a few of the widgets, and start sooner and smaller without the others.
local widget_modules = {}

--- Leaves the field empty, for `__index` to fill. An editor takes its type from the `@module` line.
local function on_first_use(module) widget_modules[module:match("[%w_]+$")] = module end

---@class perilune.ui
local ui = {
  app = definition.new,
  font = assets.font,
  widget = widget.define,

  ---@module "perilune.ui.widgets.screen"
  screen = on_first_use "perilune.ui.widgets.screen",
  ---@module "perilune.ui.widgets.column"
  column = on_first_use "perilune.ui.widgets.column",
  ---@module "perilune.ui.widgets.row"
  row = on_first_use "perilune.ui.widgets.row",
  ---@module "perilune.ui.widgets.grid"
  grid = on_first_use "perilune.ui.widgets.grid",
  ---@module "perilune.ui.widgets.frame"
  frame = on_first_use "perilune.ui.widgets.frame",
  ---@module "perilune.ui.widgets.pages"
  pages = on_first_use "perilune.ui.widgets.pages",
  ---@module "perilune.ui.widgets.dialog"
  dialog = on_first_use "perilune.ui.widgets.dialog",

  ---@module "perilune.ui.widgets.label"
  label = on_first_use "perilune.ui.widgets.label",
  ---@module "perilune.ui.widgets.text"
  text = on_first_use "perilune.ui.widgets.text",
  ---@module "perilune.ui.widgets.table"
  table = on_first_use "perilune.ui.widgets.table",
  ---@module "perilune.ui.widgets.digits"
  digits = on_first_use "perilune.ui.widgets.digits",
  ---@module "perilune.ui.widgets.bar"
  bar = on_first_use "perilune.ui.widgets.bar",
  ---@module "perilune.ui.widgets.gauge"
  gauge = on_first_use "perilune.ui.widgets.gauge",
  ---@module "perilune.ui.widgets.chart"
  chart = on_first_use "perilune.ui.widgets.chart",
  ---@module "perilune.ui.widgets.icon"
  icon = on_first_use "perilune.ui.widgets.icon",
  ---@module "perilune.ui.widgets.image"
  image = on_first_use "perilune.ui.widgets.image",
  ---@module "perilune.ui.widgets.animation"
  animation = on_first_use "perilune.ui.widgets.animation",
  ---@module "perilune.ui.widgets.qr"
  qr = on_first_use "perilune.ui.widgets.qr",
  ---@module "perilune.ui.widgets.canvas"
  canvas = on_first_use "perilune.ui.widgets.canvas",

  ---@module "perilune.ui.widgets.button"
  button = on_first_use "perilune.ui.widgets.button",
  ---@module "perilune.ui.widgets.toggle"
  toggle = on_first_use "perilune.ui.widgets.toggle",
  ---@module "perilune.ui.widgets.slider"
  slider = on_first_use "perilune.ui.widgets.slider",
  ---@module "perilune.ui.widgets.number"
  number = on_first_use "perilune.ui.widgets.number",
  ---@module "perilune.ui.widgets.text_input"
  text_input = on_first_use "perilune.ui.widgets.text_input",
  ---@module "perilune.ui.widgets.keypad"
  keypad = on_first_use "perilune.ui.widgets.keypad",
  ---@module "perilune.ui.widgets.choice"
  choice = on_first_use "perilune.ui.widgets.choice",
  ---@module "perilune.ui.widgets.tabs"
  tabs = on_first_use "perilune.ui.widgets.tabs",
  ---@module "perilune.ui.widgets.menu"
  menu = on_first_use "perilune.ui.widgets.menu",
  ---@module "perilune.ui.widgets.region"
  region = on_first_use "perilune.ui.widgets.region",
}

local function load_widget(name)
  ui[name] = require(widget_modules[name])
  return ui[name]
end

return setmetatable(ui, {
  __index = function(_, name)
    if widget_modules[name] then return load_widget(name) end
    error(("there is no ui.%s%s"):format(name, spelling.suggest(name, ui)), 2)
  end,
  __pairs = function()
    for name in pairs(widget_modules) do
      if rawget(ui, name) == nil then load_widget(name) end
    end
    return next, ui, nil
  end,
})
