-- The state of an LCDproc server: its clients, their screens, keys and menus. It does no I/O. It is
-- given lines and keys, and says when its picture has changed.
local clients = require "perilune.lcdproc.state.client"
local commands = require "perilune.lcdproc.commands"
local menus = require "perilune.lcdproc.menu"
local pictures = require "perilune.lcdproc.picture"
local rotations = require "perilune.lcdproc.state.rotation"

local server = {}

local NOTICE_FRAMES = 16

-- The server's own claims, as in LCDd's sample configuration. True is an exclusive one.
local MENU_KEYS = { Escape = true, Enter = false, Up = false, Down = false }

---@class perilune.lcdproc.Settings
---@field frame_ms number durations and speeds count frames of this length
---@field turn_ms number the length of a screen's turn, unless it sets its own
---@field hold boolean start with the screens not taking turns
---@field backlight "open"|"on"|"off" "open" leaves it to the clients
---@field heartbeat "open"|"on"|"off"
---@field hello? string[] the lines to show while no client has a screen

---@type perilune.lcdproc.Settings
local DEFAULTS = { frame_ms = 125, turn_ms = 4000, hold = false, backlight = "open", heartbeat = "open" }

---@class perilune.lcdproc.Server
---@field settings perilune.lcdproc.Settings
---@field size perilune.lcdproc.Size
---@field description string the reply to `info`
---@field clients perilune.lcdproc.Client[]
---@field rotation perilune.lcdproc.Rotation
---@field menu perilune.lcdproc.Menu
---@field outputs? integer a bit for each output, once a client has set them
---@field notice? { text: string, last_frame: integer }
---@field on_change function called when `picture` would give something new
---@field private clock perilune.Clock
---@field private has_right_key boolean
---@field private stale boolean whether the picture has changed since the last `settle`
---@field private last_shown? perilune.lcdproc.Screen
---@field private timers table<string, function> the functions that cancel them
local Server = {}
Server.__index = Server

--- Call `set_display` before giving it any client.
---@param clock perilune.Clock
---@param settings perilune.lcdproc.Settings any that are absent take their defaults
---@return perilune.lcdproc.Server
function server.new(clock, settings)
  setmetatable(settings, { __index = DEFAULTS })
  local self = setmetatable({
    clock = clock, settings = settings, started = clock:now(), clients = {}, timers = {}, stale = false,
    rotation = rotations.new(clock, settings.frame_ms, settings.hold), on_change = function() end,
  }, Server)
  self.menu = menus.new(function() self:changed() end)
  return self
end

---@param size perilune.lcdproc.Size
---@param description string
---@param has_right_key boolean
function Server:set_display(size, description, has_right_key)
  self.size = size
  self.description = description
  self.has_right_key = has_right_key
end

--- Replaces the timer of this name. An infinite delay only cancels it.
local function set_timer(self, name, ms, fn)
  if self.timers[name] then self.timers[name]() end
  self.timers[name] = ms < math.huge and self.clock:after(ms, fn) or nil
end

local function current_frame(self)
  return math.floor((self.clock:now() - self.started) / self.settings.frame_ms)
end

--- Notes a change to the picture, or to one screen, which matters only while that screen is shown.
---@param screen? perilune.lcdproc.Screen
function Server:changed(screen)
  if not screen or screen == self.rotation.shown then self.stale = true end
end

--- Chooses the screen to show, and calls `on_change` if the picture is new. Call it after some lines.
function Server:settle()
  local rotation = self.rotation
  local expired = rotation:expired()
  if expired then self:delete_screen(expired) end
  rotation.covered = self.menu.current ~= nil
  set_timer(self, "rotation", rotation:update(), function() self:settle() end)
  if not self.stale and rotation.shown == self.last_shown then return end
  self.stale = false
  self.last_shown = rotation.shown
  self.on_change()
end

--- The picture as it is now. If something in it moves, `on_change` is called when it next does.
---@return perilune.lcdproc.Picture
function Server:picture()
  local frame = current_frame(self)
  local picture = pictures.of(self, frame)
  local next_change = self.started + (frame + picture.frames_to_change) * self.settings.frame_ms
  set_timer(self, "motion", next_change - self.clock:now(), function() self.on_change() end)
  return picture
end

---@param write fun(line: string)
---@return perilune.lcdproc.Client
function Server:add_client(write)
  local client = clients.new(write)
  table.insert(self.clients, client)
  if not self.rotation.shown then self:changed() end
  return client
end

--- Its screens, keys and menu go with it. Outputs stay as they are.
---@param client perilune.lcdproc.Client
function Server:remove_client(client)
  for index = #self.clients, 1, -1 do
    if self.clients[index] == client then table.remove(self.clients, index) end
  end
  self.rotation:remove_client(client)
  self.menu:remove_client(client)
  if not self.rotation.shown then self:changed() end
  self:settle()
end

---@param client perilune.lcdproc.Client
---@param line string
function Server:run(client, line) commands.run(self, client, line) end

---@param screen perilune.lcdproc.Screen
function Server:add_screen(screen)
  screen.client.screens[screen.id] = screen
  self.rotation:add(screen)
end

---@param screen perilune.lcdproc.Screen
function Server:delete_screen(screen)
  screen.client.screens[screen.id] = nil
  screen.client:free(screen)
  self.rotation:remove(screen)
end

--- Whether a key may be claimed. An exclusive claim cannot exist beside any other.
---@param name string
---@param exclusive boolean
---@return boolean
function Server:is_key_free(name, exclusive)
  if MENU_KEYS[name] or exclusive and MENU_KEYS[name] ~= nil then return false end
  for _, client in ipairs(self.clients) do
    local claim = client.keys[name]
    if claim and (exclusive or claim.exclusive) then return false end
  end
  return true
end

--- The client that should hear of a key: one that has it exclusively, or else the one on show.
local function listener_for(self, name)
  for _, client in ipairs(self.clients) do
    if client.keys[name] and client.keys[name].exclusive then return client end
  end
  local shown = self.rotation.shown
  if shown and shown.client.keys[name] then return shown.client end
end

local function notify(self, text)
  self.notice = { text = text, last_frame = current_frame(self) + NOTICE_FRAMES }
  self:changed()
end

local function unclaimed_key(self, name)
  local rotation = self.rotation
  if name == "Escape" then
    self.menu:open(self.menu.main)
  elseif name == "Enter" then
    rotation.held = not rotation.held
    notify(self, rotation.held and "Hold" or "Rotate")
  elseif name == "Left" or name == "Right" then
    rotation:step(name == "Left" and -1 or 1)
  end
end

--- A key has been pressed.
---@param name string as clients know it, such as "Up"
function Server:key(name)
  local client = listener_for(self, name)
  if client then
    client:send("key " .. name)
  elseif self.menu.current then
    self.menu:key(name, self.has_right_key and not listener_for(self, "Right"))
  else
    unclaimed_key(self, name)
  end
  self:settle()
end

--- Stops its timers.
function Server:close()
  for name in pairs(self.timers) do set_timer(self, name, math.huge) end
end

return server
