-- screen_add, screen_del and screen_set.
local backlight = require "perilune.lcdproc.state.backlight"
local rotation = require "perilune.lcdproc.state.rotation"
local tokens = require "perilune.lcdproc.commands.tokens"

---@type table<string, perilune.lcdproc.Command>
local handlers = {}

local PRIORITIES = rotation.PRIORITIES
local HEARTBEATS = { on = true, off = true, open = true }
local CURSORS = { on = "underline", under = "underline", block = "block" }

local SET_USAGE = "Usage: screen_set <id> [-name <name>] [-wid <width>] [-hgt <height>] [-priority <prio>]"
  .. " [-duration <int>] [-timeout <int>] [-heartbeat <type>] [-backlight <type>] [-cursor <type>]"
  .. " [-cursor_x <xpos>] [-cursor_y <ypos>]"

function handlers.screen_add(server, client, words)
  if #words ~= 2 then return client:refuse("Usage: screen_add <screenid>") end
  local id = words[2]
  if client.screens[id] then return client:refuse("Screen already exists") end
  local screen = client:allocate("screens", id)
  if not screen then return end
  screen.client = client
  screen.widgets = {}
  screen.priority = PRIORITIES.info
  screen.duration = math.ceil(server.settings.turn_ms / server.settings.frame_ms)
  screen.heartbeat = "open"
  screen.backlight = { state = "open" }
  screen.cursor_x, screen.cursor_y = 1, 1
  server:add_screen(screen)
  client:accept()
end

function handlers.screen_del(server, client, words)
  if #words ~= 2 then return client:refuse("Usage: screen_del <screenid>") end
  local screen = client.screens[words[2]]
  if not screen then return client:refuse("Unknown screen id") end
  server:delete_screen(screen)
  client:accept()
end

--- Each returns an error to send instead of "success". Most ignore a bad value, as LCDd does.
---@type table<string, fun(screen: perilune.lcdproc.Screen, value: string, server: table): string?>
local options = {}

local function positive(value)
  local number = tokens.leading_integer(value)
  if number > 0 then return number end
end

-- LCDd shows the name only in its own menu of screens, which this server does not have.
function options.name() end

function options.wid(screen, value) screen.width = positive(value) or screen.width end

function options.hgt(screen, value) screen.height = positive(value) or screen.height end

function options.duration(screen, value) screen.duration = positive(value) or screen.duration end

function options.timeout(screen, value, server)
  local frames = positive(value)
  if frames then server.rotation:set_timeout(screen, frames) end
end

local function read_priority(value)
  local number = positive(value)
  if not number then return PRIORITIES[value] end
  if number <= 64 then return PRIORITIES.foreground end
  if number < 192 then return PRIORITIES.info end
  return PRIORITIES.background
end

function options.priority(screen, value)
  local priority = read_priority(value)
  if not priority then return "invalid argument at -priority" end
  screen.priority = priority
end

function options.heartbeat(screen, value)
  if HEARTBEATS[value] then screen.heartbeat = value end
end

-- A bad word gets an error and then "success" as well.
function options.backlight(screen, value)
  if not backlight.set(screen.backlight, value) then screen.client:refuse("unknown backlight mode") end
end

function options.cursor(screen, value)
  if value == "off" or CURSORS[value] then screen.cursor = CURSORS[value] end
end

local function move_cursor(screen, field, value, last)
  local position = positive(value)
  if not position or position > last then return "Cursor position outside screen" end
  screen[field] = position
end

function options.cursor_x(screen, value, server)
  return move_cursor(screen, "cursor_x", value, screen.width or server.size.columns)
end

function options.cursor_y(screen, value, server)
  return move_cursor(screen, "cursor_y", value, screen.height or server.size.rows)
end

--- Each option gets a reply of its own.
function handlers.screen_set(server, client, words)
  if #words == 1 then return client:refuse(SET_USAGE) end
  if #words == 2 then return client:refuse("What do you want to set?") end
  local screen = client.screens[words[2]]
  if not screen then return client:refuse("Unknown screen id") end
  local index = 3
  while words[index] do
    local name = words[index]:gsub("^%-", "")
    local value = words[index + 1]
    local problem
    if not options[name] then
      problem = "invalid parameter"
    elseif not value then
      problem = ("-%s requires a parameter"):format(name)
    else
      problem = options[name](screen, value, server)
      index = index + 1
    end
    if problem then client:refuse(problem) else client:accept() end
    index = index + 1
  end
  server:changed(screen)
end

return handlers
