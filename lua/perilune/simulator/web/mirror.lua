-- Stands in for a real display on the page. An emulator is fed the commands that the display is
-- sent, so mirroring costs the wire nothing; the page's input joins the display's own events.
local emulators = require "perilune.emulator"
local link = require "perilune.core.link"
local models = require "perilune.core.model"

local mirror = {}

local KINDS = {}
for kind, number in pairs(models.file_kinds) do KINDS[number] = kind end

---@class perilune.web.Mirror
---@field shadow perilune.Emulator is replaced when another model is connected
local Mirror = {}
Mirror.__index = Mirror

local function renew(self)
  local display = self.display
  if self.shadow and tostring(self.shadow.model) == tostring(display.model) then
    return self.shadow:power_cycle()
  end
  if self.shadow then self.shadow:close() end
  self.shadow = emulators.new(display.model, { clock = display.clock })
  self.stored = {}
  self.shadow:attach(function() end)
  self.shadow:watch(self.changed)
  self.changed()
end

local function store(self, kind, id, bytes)
  if self.stored[kind .. id] == bytes then return end
  local stored = self.shadow:store(kind, id, bytes)
  self.stored[kind .. id] = stored and bytes
end

--- Assets that an earlier run left on the display never cross the wire, so they come from the frame.
local function store_assets(self)
  for _, asset in ipairs(self.runner:stored_assets()) do store(self, asset.kind, asset.id, asset.bytes) end
end

--- The link reports an upload's header when it is sent, but the file only when it is queued. So the
--- file is kept here from the one moment to the other.
local function note_upload(self, bytes)
  local header = self.display.model:decode(bytes)[1]
  if not (header and header.upload) then return end
  local kind = header.name:match("^upload_(.*)")
  if header.name == "xmodem_upload_file" then kind = KINDS[header[2]] end
  if models.file_kinds[kind] then
    self.uploads[header.bytes] = { kind, header[1], bytes:sub(#header.bytes + 1) }
  end
end

--- Shows the effect of a command that the display was sent.
local function replay(self, item)
  local name = item.name or ""
  if self.uploads[item.bytes] then
    store(self, table.unpack(self.uploads[item.bytes]))
    self.uploads[item.bytes] = nil
  end
  -- Each of these would leave the shadow unable to hear what follows.
  if item.upload or name:find("download") or name:find("baud") then return end
  if name:find("file") then self.stored = {} end
  if name:find("font") or name:find("bitmap") then store_assets(self) end
  self.shadow:write(item.bytes)
end

---@param action "press"|"drag"|"release"
---@param x integer
---@param y integer
function Mirror:touch(action, x, y)
  self.display.link:announce("touch", { action = action, x = x, y = y })
end

---@param name string
---@param down boolean
function Mirror:key(name, down)
  local function announce(action, until_repeat)
    if self.cancel_repeat then self.cancel_repeat() end
    self.cancel_repeat = down and self.display.clock:after(until_repeat, function()
      announce("repeat", link.KEY_REPEAT_INTERVAL_MS)
    end)
    local code = self.display.model.key_codes[name]
    self.display.link:announce("key", { name = name, code = code, action = action })
  end
  announce(down and "press" or "release", link.KEY_REPEAT_DELAY_MS)
end

function Mirror:close()
  if self.cancel_repeat then self.cancel_repeat() end
  self.shadow:close()
end

---@param display perilune.Display
---@param runner perilune.Runner
---@param changed fun()
---@return perilune.web.Mirror
function mirror.new(display, runner, changed)
  local self = setmetatable({ display = display, runner = runner, changed = changed, uploads = {} }, Mirror)
  renew(self)
  display.link:observe {
    queued = function(bytes) note_upload(self, bytes) end,
    sent = function(items, own)
      if own then return end
      for _, item in ipairs(items) do replay(self, item) end
    end,
  }
  display:on("reset", function() renew(self) end)
  display:on("connect", function() renew(self) end)
  display:on("disconnect", function() self.shadow:power(false) end)
  return self
end

return mirror
