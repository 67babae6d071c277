-- Defines kinds of widget. A constructor checks what the app wrote and returns an element: an
-- unchanging description, which layout turns into a node each time it is shown.
local origin = require "perilune.util.origin"
local properties = require "perilune.ui.properties"
local reading = require "perilune.ui.reading"

local widget = {}

--- What every widget takes.
---@class perilune.Placement
---@field x? number takes it out of the flow, and puts it this far from its parent's left edge
---@field y? number takes it out of the flow, and puts it this far from its parent's top edge
---@field w? number a fixed width
---@field h? number a fixed height
---@field grow? number|boolean its share of the spare room in a row or column
---@field id? string|integer keeps its focus and memory when the widgets around it change
---@field font? "small"|"normal"|"large"|perilune.FontFile for its text, and for the widgets inside it
local COMMON = {
  x = "number", y = "number", w = "size", h = "size", grow = "size|boolean", id = "string|number",
  font = "font",
}

--- A widget as its own functions see it: its properties, and these.
---@class perilune.Node: perilune.Placement
---@field text string its first item, if its class takes text
---@field theme perilune.Theme the sizes and fonts to use; they follow its `font`
---@field app perilune.App the running app
---@field memory table kept while the widget stays on its screen
---@field width integer known from `paint` on
---@field height integer known from `paint` on
---@field focused boolean whether keys go to it
---@field pressed boolean whether a finger is on it

---@class perilune.WidgetClass
---@field name string used in error messages; it has no other meaning
---@field properties? table<string, perilune.PropertyType> the type of each property
---@field defaults? table<string, any> values for properties that the app leaves out
---@field items? "text"|"children"|"list" what its unnamed entries are
---@field stretch? "across"|"both" where it takes spare room without being asked
---@field control? boolean the user operates it, so it must stay whole; true if it stretches across
---@field button? boolean a dialog puts it in the row of buttons
---@field memory? table plain data to start each widget's memory from
---@field check? fun(self: table): string? what is wrong with the properties as a whole
---@field measure? fun(self: perilune.Node, width: integer, height: integer): integer, integer its size
---@field paint? fun(self: perilune.Node, pen: perilune.Pen) draws it
---@field build? fun(self: perilune.Node): perilune.Element the widgets that it is made of
---@field press? fun(self: perilune.Node, repeats: integer) a tap, or enter
---@field touch? fun(self: perilune.Node, action: string, x: integer, y: integer) a step of a gesture
---@field key? fun(self: perilune.Node, name: string): boolean? true if it used the key
local CLASS = {
  name = "string", properties = "table", defaults = "table", items = { "text", "children", "list" },
  stretch = { "across", "both" }, control = "boolean", button = "boolean", memory = "table",
  check = "function", measure = "function", paint = "function", build = "function",
  press = "function", touch = "function", key = "function",
}

--- More traits, for Perilune's own widgets. No code may test a widget's name: an app can choose any.
---@class perilune.OwnWidgetClass: perilune.WidgetClass
---@field arrange? fun(self: perilune.Node) places its children
---@field zones? fun(self: perilune.Node): perilune.Box[] areas in which every tap does the same
---@field wants_touch? fun(self: perilune.Node, action: string): boolean whether `touch` acts on this step
---@field count_rows? fun(self: perilune.Node): integer how many equal rows its children stand in
---@field text_rows? fun(self: perilune.Node): integer, integer, integer its lines' top, height and count
---@field border_size? fun(self: perilune.Node, width: integer): integer, integer what its border takes
---@field is_list? boolean whether it shows rows, with a scroller of its own when they do not fit
---@field can_unfold? fun(self: perilune.Node): boolean whether it can show all it has, given more height
---@field scroll? fun(self: perilune.Node, way: integer, by_page: boolean): boolean if it `is_reader`
---@field cancel_handler? fun(self: perilune.Node): function? what `top_left` does on this layer
---@field arrow? fun(self: perilune.Node): perilune.Canvas? what a keyboard may store with its outline
---@field after_scrolling? fun(self: perilune.Node) its `stop` is now known
---@field stacks? boolean its children stand one above another
---@field takes_string? boolean its one item may be given without braces
---@field shrinks? boolean can do with less height than it would like
---@field repeats? boolean is pressed again and again while held
---@field overlay? boolean covers the screen and takes all input
---@field is_screen? boolean a view may return it
---@field live_only_note? fun(self: perilune.Node): string? why a compiled app gives it no touch region
---@field is_live_only_key? fun(self: perilune.Node, name: string): boolean a compiled app ignores the key
---@field painted_by_app? boolean a function among its properties draws it

---@class perilune.Element: perilune.Placement
local Element = {}

---@param value any
---@return boolean
function widget.is_element(value) return getmetatable(value) == Element end

--- Whether a value is a `ui.screen`.
---@param value any
---@return boolean
function widget.is_screen(value) return widget.is_element(value) and value.class.is_screen == true end

--- Whether a node's `font` is the one that every widget takes. A class may have its own property of
--- that name, and then it decides what the property means.
---@param class perilune.WidgetClass
---@return boolean
function widget.has_common_font(class) return not (class.properties and class.properties.font) end

local function read_text(element, given, last)
  if last > 1 then return "it takes one text; join the parts with .." end
  local first = given[1]
  -- A class may have a default text, as digits have for "no reading".
  element.text = element.text or ""
  if first then element.text = reading.text(first) end
  return first and properties.mismatch("its text", "text", first)
end

local function read_items(class, element, given, last)
  if class.items == "text" then return read_text(element, given, last) end
  if class.items then
    element.entries = given
    element.last_entry = last
  elseif last > 0 then
    return "it takes only named properties"
  end
end

--- A "reading" reaches the widget as a finite number or nil, and a "text" as a string. Otherwise false
--- and null stand for absent, except that false switches off a default of true.
local function set_property(element, name, kind, value)
  if value == false then
    if element[name] == nil or element[name] == true then element[name] = false end
  elseif kind == "reading" then
    element[name] = reading.number(value)
  elseif kind == "text" then
    element[name] = reading.text(value)
  elseif not reading.is_null(value) then
    element[name] = value
  end
end

local function construct(class, allowed, given, where)
  if type(given) == "string" and (class.items == "text" or class.takes_string) then given = { given } end
  if type(given) ~= "table" or widget.is_element(given) then
    return nil, ("write it with braces, as in ui.%s { ... }"):format(class.name)
  end
  local problem = properties.problem(given, allowed, true)
  if problem then return nil, problem end

  local element = { class = class, where = where }
  for name, value in pairs(class.defaults or {}) do element[name] = value end
  local last = 0
  for name, value in pairs(given) do
    if type(name) == "string" then
      set_property(element, name, allowed[name], value)
    else
      last = math.max(last, name)
    end
  end
  element.__index = element
  problem = read_items(class, element, given, last)
  if not problem and class.check then problem = class.check(element) end
  if problem then return nil, problem end
  return setmetatable(element, Element)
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
    if not element then origin.raise(where, "ui.%s: %s", class.name, problem) end
    return element
  end)
end

-- A property may not hide what layout puts on a node.
local RESERVED = {
  "answers", "app", "children", "class", "content_y", "depth", "entries", "first_focus", "focused", "height",
  "is_reader", "is_unfolded", "keeps_height", "last_entry", "layer", "left", "memory", "order", "path",
  "pressed", "scene", "screen_x", "screen_y", "scrolled", "scrolls_in", "stays_whole", "text", "theme", "top",
  "viewport", "visible", "where", "width",
}

local function class_problem(class)
  if type(class) ~= "table" or type(class.name) ~= "string" then return "it needs a name" end
  if not (class.build or (class.measure and class.paint)) then
    return "it needs `measure` and `paint`, or `build`"
  end
  local problem = properties.problem(class, CLASS)
  if problem or not class.properties then return problem end
  for _, name in ipairs(RESERVED) do
    if class.properties[name] then return ("'%s' is taken; give the property another name"):format(name) end
  end
end

--- Makes the constructor for an app's own widget.
---@type fun(class: perilune.WidgetClass): fun(properties: table): perilune.Element
widget.define = origin.traced(function(where, class)
  local problem = class_problem(class)
  if problem then origin.raise(where, "ui.widget: %s", problem) end
  return widget.new(class)
end)

return widget
