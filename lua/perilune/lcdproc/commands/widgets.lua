-- widget_add, widget_del and widget_set.
local cell_text = require "perilune.lcdproc.picture.cell_text"
local shapes = require "perilune.lcdproc.picture.shapes"
local tokens = require "perilune.lcdproc.commands.tokens"

---@class perilune.lcdproc.Widget: perilune.lcdproc.Stored
---@field id string
---@field type string
---@field settings? table what widget_set last gave it; until then it draws nothing
---@field widgets? perilune.lcdproc.Widget[] those inside a frame

---@type table<string, perilune.lcdproc.Command>
local handlers = {}

--- Each takes an argument, and returns its value or nil and an error.
local readers = { number = tokens.leading_integer, text = cell_text.new }

function readers.coordinate(word)
  if not word:find("^%d") then return nil, "Invalid coordinates" end
  return tokens.leading_integer(word)
end

function readers.digit(word)
  if not word:find("^%d") then return nil, "Invalid number" end
  return tokens.leading_integer(word)
end

function readers.icon(word) return shapes.icon(word:upper()), "Invalid icon name" end

function readers.scroller_direction(word) return word:match("^[hvm]"), "Invalid direction" end

function readers.frame_direction(word) return word:match("^[hv]"), "Invalid direction" end

--- The arguments of widget_set, each written as NAME:READER. A bare name is a coordinate.
local function arguments(description)
  local list = {}
  for name, reader in description:gmatch("([%w_]+):?([%w_]*)") do
    table.insert(list, { name = name, read = readers[reader == "" and "coordinate" or reader] })
  end
  return list
end

-- With `also_succeeds`, LCDd follows an error with "success", and clients count the replies.
local TYPES = {
  string = { arguments = arguments "x y text:text" },
  title = { arguments = arguments "text:text" },
  hbar = { arguments = arguments "x y length:number", also_succeeds = true },
  vbar = { arguments = arguments "x y length:number", also_succeeds = true },
  pbar = { arguments = arguments "x y width:number promille:number before:text after:text", optional = 2 },
  icon = { arguments = arguments "x y shape:icon" },
  num = { arguments = arguments "x digit:digit", also_succeeds = true },
  scroller = {
    arguments = arguments "left top right bottom direction:scroller_direction speed:number text:text",
  },
  frame = {
    arguments = arguments "left top right bottom width height direction:frame_direction speed:number",
  },
}

--- The first widget with this id, in drawing order, and the list and place where it is.
local function find(widgets, id)
  for index, widget in ipairs(widgets) do
    if widget.id == id then return widget, widgets, index end
    if widget.widgets then
      local inner, list, place = find(widget.widgets, id)
      if inner then return inner, list, place end
    end
  end
end

function handlers.widget_add(_, client, words)
  if #words < 4 or #words > 6 then
    return client:refuse("Usage: widget_add <screenid> <widgetid> <widgettype> [-in <id>]")
  end
  local screen_id, id, type_name, option, frame_id = table.unpack(words, 2)
  local parent = client.screens[screen_id]
  if not parent then return client:refuse("Invalid screen id") end
  if not TYPES[type_name] then return client:refuse("Invalid widget type") end
  if option == "-in" or option == "in" then
    if not frame_id then return client:refuse("Specify a frame to place widget in") end
    parent = find(parent.widgets, frame_id)
    if not (parent and parent.widgets) then return client:refuse("Error finding frame") end
  end
  local widget = client:allocate("widgets", id)
  if not widget then return end
  widget.type = type_name
  if type_name == "frame" then widget.widgets = {} end
  table.insert(parent.widgets, widget)
  client:accept()
end

local function text_bytes(settings)
  local bytes = 0
  for _, name in ipairs { "text", "before", "after" } do
    bytes = bytes + cell_text.bytes(settings and settings[name] or "")
  end
  return bytes
end

local function replace_settings(client, widget, settings)
  if not client:grow(widget, text_bytes(settings) - text_bytes(widget.settings)) then return false end
  widget.settings = settings
  return true
end

function handlers.widget_del(server, client, words)
  if #words ~= 3 then return client:refuse("Usage: widget_del <screenid> <widgetid>") end
  local screen = client.screens[words[2]]
  if not screen then return client:refuse("Invalid screen id") end
  local widget, list, index = find(screen.widgets, words[3])
  if not widget then return client:refuse("Invalid widget id") end
  if list == screen.widgets then
    client:free(table.remove(list, index))
  else
    -- LCDd never removes a widget from a frame, so a client may go on to set it. Only hide it.
    replace_settings(client, widget, nil)
  end
  server:changed(screen)
  client:accept()
end

local function read_settings(widget_type, values)
  local settings = {}
  for index, word in ipairs(values) do
    local argument = widget_type.arguments[index]
    local value, problem = argument.read(word)
    if not value then return nil, problem end
    settings[argument.name] = value
  end
  return settings
end

function handlers.widget_set(server, client, words)
  if #words < 4 then
    return client:refuse("Usage: widget_set <screenid> <widgetid> <widget-SPECIFIC-data>")
  end
  local screen = client.screens[words[2]]
  if not screen then return client:refuse("Unknown screen id") end
  local widget = find(screen.widgets, words[3])
  if not widget then return client:refuse("Unknown widget id") end

  local widget_type = TYPES[widget.type]
  local values = { table.unpack(words, 4) }
  local missing = #widget_type.arguments - #values
  if missing < 0 or missing > (widget_type.optional or 0) then
    return client:refuse("Wrong number of arguments")
  end
  local settings, problem = read_settings(widget_type, values)
  if not settings then
    client:refuse(problem)
    if widget_type.also_succeeds then client:accept() end
  elseif replace_settings(client, widget, settings) then
    server:changed(screen)
    client:accept()
  end
end

return handlers
