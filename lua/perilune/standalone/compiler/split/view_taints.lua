-- Reads, from what a traced view returned, which fields decide each widget, output and key. Fields that
-- decide the same thing are joined.
local widget = require "perilune.ui.widget"

local view_taints = {}

---@class perilune.ViewTaints
---@field elements table<perilune.Element, integer>
---@field keys table<string, integer> by the name in the screen's `keys`
---@field title integer the title bar's
---@field screen integer what may change anything on the screen
---@field led_presence integer what decides whether the LEDs are set at all

-- What an element has besides the properties that the app gave it.
local NOT_PROPERTIES = { class = true, where = true, __index = true, entries = true, last_entry = true }

local function contents(self, value) return self.heap:contents(value, self.read_while_drawing) end

local function value_taint(self, subject, key)
  return self.heap:slot(subject, key) | contents(self, rawget(subject, key))
end

local function join(self, taint, kind, subject, where) self.groups:join(taint, kind, subject, where) end

local add_element

--- A child is a widget, a text, a list of children, or nothing.
local function add_child(self, child, taint, where)
  if widget.is_element(child) then return add_element(self, child, taint) end
  if type(child) ~= "table" then return join(self, taint, "widget", "a text in the widget", where) end
  for key in next, self.heap:keys(child) do
    if math.type(key) then add_child(self, rawget(child, key), taint | self.heap:slot(child, key), where) end
  end
end

--- A plain container only places its children. Any other widget may combine all that it is given.
local function is_plain_container(class)
  return class.items == "children" and class.arrange and not (class.build or class.press or class.key)
end

function add_element(self, element, taint)
  if is_plain_container(element.class) then
    for name in next, self.heap:keys(element) do
      if not NOT_PROPERTIES[name] then taint = taint | value_taint(self, element, name) end
    end
    add_child(self, element.entries, taint, element.where)
  else
    taint = taint | contents(self, element)
  end
  self.found.elements[element] = (self.found.elements[element] or 0) | taint
  join(self, taint, "widget", "the ui." .. element.class.name, element.where)
end

--- On the models that have LEDs, each LED is a pair of outputs.
local function output_name(model, property, number)
  local led = property == "leds" and number or math.type(number) and (number + 1) // 2
  if math.type(led) and led <= model.leds then return "LED " .. led end
  return ("%s %s"):format(property == "leds" and "LED" or "output", number)
end

local function add_output(self, name, taint) self.outputs[name] = (self.outputs[name] or 0) | taint end

--- For `keys`, `outputs` and `leds`, whose entries are independent.
local function add_entries(self, property, entries, taint)
  local found = self.found
  if property == "leds" then found.led_presence = found.led_presence | taint end
  if type(entries) ~= "table" then entries = {} end
  self.whole[property] = self.whole[property] | taint | self.heap:whole(entries)
  for key in next, self.heap:keys(entries) do
    local slot = self.heap:slot(entries, key)
    if property == "keys" then
      found.keys[key] = (found.keys[key] or 0) | slot | self.whole.keys
    else
      add_output(self, output_name(self.model, property, key), slot | self.whole[property])
    end
  end
end

--- For a screen, or for the table that `defaults` returns.
local function add_screen_properties(self, screen, outer_taint)
  local found = self.found
  for name in next, self.heap:keys(screen) do
    local value, taint = rawget(screen, name), self.heap:slot(screen, name) | outer_taint
    if self.whole[name] then
      add_entries(self, name, value, taint)
    elseif name == "backlight" then
      add_output(self, "the backlight", taint | contents(self, value))
    elseif name == "title" or name == "status" then
      found.title = found.title | taint
    elseif name == "header" or name == "footer" then
      add_child(self, value, taint, screen.where)
    elseif not NOT_PROPERTIES[name] then
      found.screen = found.screen | taint | contents(self, value)
    end
  end
end

--- What one run of the views returned.
---@class perilune.TracedViews
---@field screen perilune.Element
---@field screen_taint integer
---@field defaults? table
---@field defaults_taint? integer

---@param views perilune.TracedViews after their scene has been painted
---@param tracer perilune.Tracer
---@param groups perilune.Groups
---@param model perilune.Model
---@return perilune.ViewTaints
function view_taints.read(views, tracer, groups, model)
  local screen, heap = views.screen, tracer.heap
  local found = { elements = {}, keys = {}, title = 0, led_presence = 0 }
  found.screen = views.screen_taint | heap:whole(screen)
  local self = {
    heap = heap, groups = groups, model = model, found = found, outputs = {},
    whole = { keys = 0, outputs = 0, leds = 0 },
    read_while_drawing = function(value) return tracer.drawn[value] or 0 end,
  }
  add_screen_properties(self, screen, found.screen)
  if type(views.defaults) == "table" then
    add_screen_properties(self, views.defaults, views.defaults_taint)
  end
  add_child(self, screen.entries, found.screen, screen.where)

  -- An entry that is absent from a table which the state chooses may be present in another state.
  local any_default = (views.defaults_taint or 0) | heap:whole(views.defaults)
  for name, taint in pairs(found.keys) do found.keys[name] = taint | self.whole.keys | any_default end
  local any_output = self.whole.outputs | self.whole.leds | any_default
  local names = {}
  for name in pairs(self.outputs) do table.insert(names, name) end
  table.sort(names)
  for _, name in ipairs(names) do
    join(self, self.outputs[name] | any_output, "output", name, screen.where)
  end
  found.title = found.title | any_default
  join(self, found.title, "widget", "the title bar", screen.where)
  return found
end

return view_taints
