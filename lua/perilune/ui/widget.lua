-- Defines kinds of widget. A constructor checks what the app wrote and returns an element: an
-- unchanging description, which layout turns into a node each time it is shown.
local origin = require "perilune.util.origin"
local properties = require "perilune.ui.properties"

local widget = {}

--- What every widget takes.
---@class perilune.Placement
---@field x? number leaves the flow: pixels or cells from the parent's left edge
---@field y? number
---@field w? number
---@field h? number
---@field grow? number|boolean its share of the room left over
---@field id? string|integer keeps its focus and memory when the widgets around it change
local COMMON = {
  x = "number", y = "number", w = "size", h = "size", grow = "size|boolean", id = "string|number",
}

--- A widget as its own functions see it: its properties, and these.
---@class perilune.Node: perilune.Placement
---@field text string its first item, if its class takes text
---@field theme perilune.Theme
---@field app perilune.App
---@field memory table kept while the widget stays on its screen
---@field width integer known from `paint` on
---@field height integer
---@field focused boolean
---@field pressed boolean

---@class perilune.WidgetClass
---@field name string
---@field properties? table<string, perilune.PropertyType>
---@field defaults? table<string, any>
---@field items? "text"|"children"|"list" what its unnamed entries are
---@field stretch? "across"|"both" where it takes spare room without being asked
---@field memory? table plain data to start each widget's memory from
---@field check? fun(self: table): string? what is wrong with the properties as a whole
---@field measure? fun(self: perilune.Node, width: integer, height: integer): integer, integer
---@field paint? fun(self: perilune.Node, pen: perilune.Pen)
---@field build? fun(self: perilune.Node): perilune.Element the widgets that it is made of
---@field press? fun(self: perilune.Node, repeats: integer) a tap, or enter
---@field touch? fun(self: perilune.Node, action: string, x: integer, y: integer)
---@field key? fun(self: perilune.Node, name: string): boolean? true if it used the key
local CLASS = {
  name = "string", properties = "table", defaults = "table", items = { "text", "children", "list" },
  stretch = { "across", "both" }, memory = "table", check = "function", measure = "function",
  paint = "function", build = "function", press = "function", touch = "function", key = "function",
}

--- For Perilune's own widgets.
---@class perilune.OwnWidgetClass: perilune.WidgetClass
---@field arrange? fun(self: perilune.Node) places its children
---@field zones? fun(self: perilune.Node): perilune.Box[] areas in which every tap does the same
---@field shrinks? boolean can do with less height than it would like
---@field repeats? boolean is pressed again and again while held
---@field overlay? boolean covers the screen and takes all input

---@class perilune.Element: perilune.Placement
local Element = {}

---@param value any
---@return boolean
function widget.is_element(value) return getmetatable(value) == Element end

local function read_items(class, element, given, last)
  if class.items == "text" then
    if last > 1 then return "it takes one text; join the parts with .." end
    element.text = given[1] and tostring(given[1]) or ""
    return given[1] and properties.mismatch("its text", "string|number", given[1])
  elseif class.items then
    element.entries, element.last_entry = given, last
  elseif last > 0 then
    return "it takes only named properties"
  end
end

local function construct(class, allowed, given, where)
  if type(given) == "string" and class.items == "text" then given = { given } end
  if type(given) ~= "table" or widget.is_element(given) then
    return nil, ("write it with braces, as in ui.%s { ... }"):format(class.name)
  end
  local problem = properties.problem(given, allowed)
  if problem then return nil, problem end

  local element, last = { class = class, where = where }, 0
  for name, value in pairs(class.defaults or {}) do element[name] = value end
  for name, value in pairs(given) do
    if type(name) ~= "string" then
      last = math.max(last, name)
    elseif value or element[name] == nil or element[name] == true then
      element[name] = value
    end
  end
  element.__index = element
  problem = read_items(class, element, given, last) or class.check and class.check(element)
  return not problem and setmetatable(element, Element) or nil, problem
end

--- Makes the constructor for one of Perilune's own widgets.
---@param class perilune.OwnWidgetClass
---@return fun(properties: table): perilune.Element
function widget.new(class)
  local allowed = {}
  for _, source in ipairs { COMMON, class.properties } do
    for name, kind in pairs(source) do allowed[name] = kind end
  end
  return origin.traced(function(where, given)
    local element, problem = construct(class, allowed, given, where)
    return element or origin.raise(where, "ui.%s: %s", class.name, problem)
  end)
end

-- A property may not hide what layout puts on a node.
local RESERVED = {
  "answers", "app", "children", "class", "depth", "entries", "focused", "height", "last_entry",
  "layer", "left", "memory", "order", "path", "pressed", "scene", "screen_x", "screen_y", "scrolled",
  "text", "theme", "top", "viewport", "visible", "where", "width",
}

local function class_problem(class)
  if type(class) ~= "table" or type(class.name) ~= "string" then return "it needs a name" end
  if not (class.build or class.measure and class.paint) then
    return "it needs `measure` and `paint`, or `build`"
  end
  local problem = properties.problem(class, CLASS)
  for _, name in ipairs(RESERVED) do
    if not problem and class.properties and class.properties[name] then
      problem = ("'%s' is taken; give the property another name"):format(name)
    end
  end
  return problem
end

--- Makes the constructor for an app's own widget.
---@type fun(class: perilune.WidgetClass): fun(properties: table): perilune.Element
widget.define = origin.traced(function(where, class)
  local problem = class_problem(class)
  if problem then origin.raise(where, "ui.widget: %s", problem) end
  return widget.new(class)
end)

return widget
