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

  screen = require "perilune.widgets.screen",
  column = require "perilune.widgets.column",
  row = require "perilune.widgets.row",
  grid = require "perilune.widgets.grid",
  frame = require "perilune.widgets.frame",
  pages = require "perilune.widgets.pages",
  dialog = require "perilune.widgets.dialog",

  label = require "perilune.widgets.label",
  digits = require "perilune.widgets.digits",
  bar = require "perilune.widgets.bar",
  chart = require "perilune.widgets.chart",
  image = require "perilune.widgets.image",
  animation = require "perilune.widgets.animation",
  qr = require "perilune.widgets.qr",
  canvas = require "perilune.widgets.canvas",

  button = require "perilune.widgets.button",
  toggle = require "perilune.widgets.toggle",
  slider = require "perilune.widgets.slider",
  number = require "perilune.widgets.number",
  text_input = require "perilune.widgets.text_input",
  menu = require "perilune.widgets.menu",
  region = require "perilune.widgets.region",
}

return setmetatable(ui, {
  __index = function(_, name)
    error(("there is no ui.%s%s"):format(name, spelling.suggest(name, ui)), 2)
  end,
})
