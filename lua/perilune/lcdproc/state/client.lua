-- One client: what it has stored on the server, and how much it may store.
local client = {}

--- For each client. `bytes` counts its ids and texts.
client.LIMITS = { screens = 64, widgets = 1024, ["menu items"] = 512, keys = 64, bytes = 1024 * 1024 }

--- Something that a client has stored: a screen, a widget, a menu item or a key.
---@class perilune.lcdproc.Stored
---@field kind string the limit that it counts towards
---@field bytes integer
---@field widgets? perilune.lcdproc.Stored[]

---@class perilune.lcdproc.Light
---@field state "open"|"on"|"off" "open" leaves the choice to the next in line
---@field effect? "blink"|"flash"

---@class perilune.lcdproc.Client
---@field greeted boolean whether it has said hello
---@field leaving boolean whether its connection is to be closed
---@field name? string
---@field screens table<string, perilune.lcdproc.Screen> by id
---@field items table<string, perilune.lcdproc.MenuItem> by id, its own menu included
---@field keys table<string, { exclusive: boolean }> by name
---@field backlight perilune.lcdproc.Light
---@field private write fun(line: string)
---@field private used table<string, integer>
local Client = {}
Client.__index = Client

---@param write fun(line: string) sends a line, which has no line ending yet
---@return perilune.lcdproc.Client
function client.new(write)
  local used = {}
  for kind in pairs(client.LIMITS) do used[kind] = 0 end
  return setmetatable({
    write = write, used = used, greeted = false, leaving = false,
    screens = {}, items = {}, keys = {}, backlight = { state = "open" },
  }, Client)
end

--- Sends a reply or an event.
---@param line string
function Client:send(line) self.write(line) end

--- Sends an error. The texts are LCDd's, since some clients match them.
---@param message string
function Client:refuse(message) self.write("huh? " .. message) end

function Client:accept() self.write("success") end

local function has_room(self, kind, amount)
  local limit = client.LIMITS[kind]
  if self.used[kind] + amount <= limit then return true end
  self:refuse(("Too many %s; a client may have %d"):format(kind, limit))
  return false
end

--- Counts a new thing towards the limits. If there is no room, it refuses the command.
---@param kind string
---@param id string
---@return perilune.lcdproc.Stored? stored a table with that `id`, for the caller to fill
function Client:allocate(kind, id)
  if not (has_room(self, kind, 1) and has_room(self, "bytes", #id)) then return nil end
  self.used[kind] = self.used[kind] + 1
  self.used.bytes = self.used.bytes + #id
  return { kind = kind, id = id, bytes = #id }
end

--- Makes room for a text that replaces another. If there is none, it refuses the command.
---@param stored perilune.lcdproc.Stored
---@param growth integer in bytes; negative if the new text is shorter
---@return boolean
function Client:grow(stored, growth)
  if not has_room(self, "bytes", growth) then return false end
  self.used.bytes = self.used.bytes + growth
  stored.bytes = stored.bytes + growth
  return true
end

--- Stops counting a thing, and the widgets inside it.
---@param stored perilune.lcdproc.Stored
function Client:free(stored)
  for _, widget in ipairs(stored.widgets or {}) do self:free(widget) end
  self.used[stored.kind] = self.used[stored.kind] - 1
  self.used.bytes = self.used.bytes - stored.bytes
end

return client
