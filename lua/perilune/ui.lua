-- What apps are written with: `ui.app`, the widgets, fonts, and `ui.widget` for making more.
local assets = require "perilune.ui.assets"
local definition = require "perilune.app.definition"
local spelling = require "perilune.util.spelling"
local widget = require "perilune.ui.widget"

---@class perilune.ui
local ui = {
  app = definition.new,
  font = assets.font,
  widget = widget.define,

  screen = require "perilune.ui.widgets.screen",
  column = require "perilune.ui.widgets.column",
  row = require "perilune.ui.widgets.row",
  grid = require "perilune.ui.widgets.grid",
  frame = require "perilune.ui.widgets.frame",
  pages = require "perilune.ui.widgets.pages",
  dialog = require "perilune.ui.widgets.dialog",

  label = require "perilune.ui.widgets.label",
  text = require "perilune.ui.widgets.text",
  table = require "perilune.ui.widgets.table",
  digits = require "perilune.ui.widgets.digits",
  bar = require "perilune.ui.widgets.bar",
  gauge = require "perilune.ui.widgets.gauge",
  chart = require "perilune.ui.widgets.chart",
  icon = require "perilune.ui.widgets.icon",
  image = require "perilune.ui.widgets.image",
  animation = require "perilune.ui.widgets.animation",
  qr = require "perilune.ui.widgets.qr",
  canvas = require "perilune.ui.widgets.canvas",

  button = require "perilune.ui.widgets.button",
  toggle = require "perilune.ui.widgets.toggle",
  slider = require "perilune.ui.widgets.slider",
  number = require "perilune.ui.widgets.number",
  text_input = require "perilune.ui.widgets.text_input",
  keypad = require "perilune.ui.widgets.keypad",
  choice = require "perilune.ui.widgets.choice",
  tabs = require "perilune.ui.widgets.tabs",
  menu = require "perilune.ui.widgets.menu",
  region = require "perilune.ui.widgets.region",
}

return setmetatable(ui, {
  __index = function(_, name)
    error(("there is no ui.%s%s"):format(name, spelling.suggest(name, ui)), 2)
  end,
})
