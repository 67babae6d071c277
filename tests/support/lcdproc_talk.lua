-- Makes up what a client might say. It stays clear of the differences from LCDd that the manual lists.
local talk = {}

local function pick(list) return list[math.random(#list)] end

local function sometimes(chance) return math.random() < chance end

local function word(length)
  local letters = {}
  for index = 1, length do letters[index] = string.char(math.random(97, 122)) end
  return table.concat(letters)
end

--- A text of some length, quoted in one of the ways that clients use.
local function text(longest)
  local words = word(math.random(0, longest)):gsub("[aeiou]", { a = " ", e = "%", i = "'" })
  return pick { '"' .. words .. '"', "{" .. words .. "}", "x" .. words:gsub(" ", "\\ ") }
end

local NUMBERS = {
  "0", "1", "2", "4", "5", "20", "21", "64", "200", "1001", "-1", "1.5", "2abc", "0x10", "08", "x", '""',
}
local SCREENS = { "a", "b", "A", "[5]" }
local KEYS = { "Up", "Down", "Left", "Right", "Enter", "Escape", "F2", "up" }
local WORDS = {
  "on", "off", "open", "toggle", "blink", "under", "block", "hidden", "info", "alert", "true", "false",
  "gray", "none", "quit", "h", "v", "m", "play", "BLOCK_FILLED",
}
local SCREEN_OPTIONS = {
  "name", "wid", "hgt", "priority", "duration", "heartbeat", "backlight", "cursor", "cursor_x",
  "cursor_y", "bogus",
}

-- A widget's id is its type, and it takes this many arguments.
local WIDGETS = { "string", "title", "hbar", "vbar", "icon", "scroller", "frame", "num", "bogus" }
local ARGUMENTS = {
  string = 3, title = 1, hbar = 3, vbar = 3, icon = 3, scroller = 7, frame = 8, num = 2, bogus = 1,
}

-- An item's id is its type too. Each has one parent.
local ITEMS = { "menu", "action", "checkbox", "ring", "slider", "numeric", "alpha", "ip", "bogus" }
local PARENTS = { ring = "menu", alpha = "menu" }
local ITEM_OPTIONS = {
  "text", "is_hidden", "prev", "next", "menu_result", "value", "allow_gray", "strings", "minvalue",
  "maxvalue", "stepsize", "mintext", "maxlength", "minlength", "password_char", "allow_caps",
  "allowed_extra", "v6", "bogus",
}

local function value() return pick { pick(NUMBERS), pick(NUMBERS), pick(WORDS), pick(WORDS), text(8) } end

local function several(most, make)
  local parts = {}
  for index = 1, math.random(0, most) do parts[index] = make() end
  return table.concat(parts, pick { " ", "  ", "\t" })
end

local function widget_arguments(id)
  local parts = {}
  for index = 1, ARGUMENTS[id] + (sometimes(0.1) and pick { -1, 1 } or 0) do
    parts[index] = sometimes(0.1) and value() or math.random(0, 9)
  end
  if id == "icon" and parts[3] then parts[3] = pick(WORDS) end
  if id == "frame" and parts[8] then parts[7], parts[8] = pick { "h", "v", "m", "vertical" }, 1 end
  if id == "scroller" and parts[6] then parts[5], parts[6] = pick { "h", "v", "m", "x" }, 0 end
  return table.concat(parts, " ")
end

local function item_options()
  return several(3, function()
    local name = pick(ITEM_OPTIONS)
    local is_link = name == "prev" or name == "next"
    return ("-%s %s"):format(name, is_link and pick { "_quit_", "_none_", pick(ITEMS) } or value())
  end)
end

local function item_and_parent()
  local id = pick(ITEMS)
  return (PARENTS[id] or '""') .. " " .. id, id
end

local COMMANDS = {
  function()
    return pick { "hello", "noop", "sleep", "output", "backlight", "nonsense" } .. " " .. several(2, value)
  end,
  function()
    return "test_func " .. several(4, function() return pick { text(5), 'a"b c"d', "{", '"', "\\", "}" } end)
  end,
  function()
    return "client_set " .. pick { "-name", "name", "-other" } .. " " .. pick { "me", "{a b}", "a b" }
  end,
  function() return pick { "screen_add ", "screen_add ", "screen_del " } .. pick(SCREENS) end,
  function()
    return "screen_set " .. pick(SCREENS) .. " " .. several(4, function()
      return pick { "-", "" } .. pick(SCREEN_OPTIONS) .. (sometimes(0.9) and " " .. value() or "")
    end)
  end,
  function()
    local id = pick(WIDGETS)
    local place = id ~= "frame" and pick { "", "", "-in frame", "in frame", "-in", "other" } or ""
    return ("widget_add %s %s %s %s"):format(pick(SCREENS), id, id, place)
  end,
  function()
    local id = pick(WIDGETS)
    return ("widget_set %s %s %s"):format(pick(SCREENS), id, widget_arguments(id))
  end,
  function() return ("widget_del %s %s"):format(pick(SCREENS), pick(WIDGETS)) end,
  function()
    return ("client_add_key %s %s"):format(pick { "", "-shared", "-exclusively", "-Up" }, pick(KEYS))
  end,
  function()
    local place, id = item_and_parent()
    return ("menu_add_item %s %s %s %s"):format(place, id, pick { "", text(6) }, item_options())
  end,
  function() return ("menu_set_item %s %s"):format(item_and_parent(), item_options()) end,
  function() return "menu_del_item " .. item_and_parent() end,
  function()
    return pick {
      "screen_add", "screen_del a b", "screen_set", "widget_add a", "widget_del", "widget_set a",
      "client_add_key", "client_del_key", "menu_add_item", "menu_set_item", "menu_del_item", "menu_goto",
      "menu_goto nowhere", "menu_set_main", "menu_set_main _main_", " ", "",
    }
  end,
}

-- Indexes of COMMANDS. Those that can go wrong in more ways come up more often.
local WEIGHTED = { 1, 2, 3, 4, 5, 5, 6, 6, 6, 7, 7, 7, 7, 8, 9, 10, 10, 11, 11, 11, 12, 13 }

--- One line of any kind, often a wrong one.
function talk.command() return COMMANDS[pick(WEIGHTED)]() end

local function add_widget(lines, screen, kind, frame, arguments)
  local id = "w" .. #lines
  table.insert(lines, ("widget_add %s %s %s %s"):format(screen, id, kind, frame and "-in " .. frame or ""))
  table.insert(lines, ("widget_set %s %s %s"):format(screen, id, table.concat(arguments, " ")))
  return id
end

local function box()
  local left, top = math.random(1, 14), math.random(1, 4)
  return left, top, left + math.random(0, 12), top + math.random(0, 3)
end

--- LCDd loses a pixel of some horizontal bars that are shorter than 18.
local function bar_length(bar)
  local length = math.random(-5, 60)
  if bar == "hbar" and length > 0 and length < 18 then return pick { 10, 12, 14, 16 } end
  return length
end

local function still_widget(bar)
  local x, y = math.random(0, 22), math.random(0, 5)
  local left, top, right, bottom = box()
  return table.unpack(pick {
    { "string", { x, y, text(24) } },
    { "string", { x, y, text(8) } },
    { "title", { text(1) } },
    { bar, { x, y, bar_length(bar) } },
    { "icon", { x, y, "block_filled" } },
    { "scroller", { left, top, right, bottom, pick { "h", "v", "m" }, 0, text(40) } },
    { "frame", { left, top, right, bottom, math.random(0, 20), math.random(0, 6), pick { "h", "v" }, 0 } },
  })
end

--- The lines that make a screen on which nothing moves. LCDd cannot show both kinds of bar at once.
function talk.screen(id, priority)
  local lines = { "screen_add " .. id, ("screen_set %s -priority %s"):format(id, priority) }
  local bar, frames = pick { "hbar", "vbar" }, {}
  for _ = 1, math.random(3, 9) do
    local kind, arguments = still_widget(bar)
    local parent = #frames > 0 and sometimes(0.6) and pick(frames)
    -- In LCDd a bar that reaches its frame's right edge runs on to the edge of the display.
    if parent and kind == "hbar" and arguments[1] + arguments[3] // 5 > parent.width then parent = nil end
    local widget = add_widget(lines, id, kind, parent and parent.id, arguments)
    if kind == "frame" then
      local right = math.min(arguments[3], parent and parent.width or 20)
      table.insert(frames, { id = widget, width = right - arguments[1] + 1 })
    end
  end
  return table.concat(lines, "\n")
end

--- The lines that make a menu with every type of item, some of which lead to others.
function talk.menu()
  local function link(option)
    if not sometimes(0.25) then return "" end
    return ("-%s %s"):format(option, pick { "_quit_", "_close_", "_none_", "sub", "level", "count" })
  end
  local lines = {
    'menu_add_item "" sub menu Sub',
    ('menu_add_item "" level slider L -value %d -maxvalue 10 -stepsize %d')
      :format(math.random(10), math.random(4)),
    ('menu_add_item "" count numeric N -value %d -minvalue %d')
      :format(math.random(5, 99), pick { -20, 0, 5 }),
    ('menu_add_item "" go action Go -menu_result %s'):format(pick { "none", "close", "quit" }),
    ('menu_add_item "" box checkbox B -allow_gray %s'):format(pick { "true", "false" }),
    ('menu_add_item sub ring ring R -strings "a\\tb\\tc" -is_hidden %s')
      :format(pick { "true", "false", "false" }),
    ("menu_add_item sub name alpha T -value AB -minlength %d -maxlength 4"):format(math.random(0, 3)),
    "menu_add_item sub address ip I -value 10.250.0.97",
  }
  for _, id in ipairs { "level", "count", "box", "ring", "name", "address" } do
    table.insert(lines, ('menu_set_item "" %s -text %s %s %s'):format(id, id, link("prev"), link("next")))
  end
  return table.concat(lines, "\n")
end

function talk.key()
  return pick { "Up", "Up", "Down", "Down", "Down", "Left", "Right", "Right", "Enter", "Enter", "Escape" }
end

return talk
