-- An open display.
local commands = require "perilune.display.commands"
local events = require "perilune.display.events"
local link = require "perilune.display.link"
local task = require "perilune.util.task"

local display = {}

---@class perilune.Display
---@field model perilune.Model what it was last identified as
---@field clock perilune.Clock the clock that it waits on
---@field connected boolean false from a `disconnect` event until the next `connect`
---@field package link perilune.Link for Perilune's own modules
---@field package events perilune.Events
local Display = { __name = "perilune.display" }
Display.__index = Display
commands.define(Display)

---@type table<perilune.Display, true>
local open_displays = setmetatable({}, { __mode = "k" })

--- Shows UTF-8 text at the cursor. No text can become a command.
---@param text string|number
---@return true?, string?
function Display:write(text)
  if type(text) ~= "string" and type(text) ~= "number" then
    error(("write: the text must be a string, got %s"):format(type(text)), 2)
  end
  return commands.post(self, self.model:encode_text(text))
end

--- Calls `fn`, as a task, with each event of that name.
---@param name perilune.EventName
---@param fn fun(event: table)
---@return function cancel
function Display:on(name, fn) return self.events:add(name, fn) end

--- Waits until the display has taken everything sent so far.
---@return true?, string?
function Display:flush()
  local outcome, reason = self.link:await("", { confirm = true })
  if outcome == "done" then return true end
  return nil, reason
end

local function finish(self, limit)
  local ok, reason = true, nil
  local cancel = limit and self.clock:after(limit, function() self.link:close() end)
  if self.connected then ok, reason = self:flush() end
  if cancel then cancel() end
  self.connected = false
  self.link:close()
  return ok, reason
end

--- Lets go of the device, after sending what is queued.
---@param limit? number the most milliseconds to spend on that
---@return true?, string?
function Display:close(limit)
  if limit ~= nil and type(limit) ~= "number" then error("close: the limit must be a number", 2) end
  if not open_displays[self] then return true end
  open_displays[self] = nil
  if task.can_wait(self.clock) then return finish(self, limit) end
  task.spawn(finish, self, limit)
  return true
end

function Display:__close() self:close() end

function Display:__tostring()
  return ("%s on %s"):format(self.model, self.link.transport.name or "an emulator")
end

local function on_ready(self, model)
  local same = self.connected and tostring(model) == tostring(self.model)
  if same then return self.link:announce("reset", {}) end
  self.model = model
  self.connected = true
  self.link:announce("connect", {})
end

local function on_down(self, reason)
  if not self.connected then return end
  self.connected = false
  self.link:announce("disconnect", { reason = reason })
end

---@class perilune.DisplaySettings: perilune.LinkSettings
---@field trace? true|fun(line: string)
---@field wait? boolean|fun(reason: string)

--- Waits for the display at the end of `transport` to be identified.
---@param transport perilune.Transport
---@param clock perilune.Clock
---@param settings perilune.DisplaySettings
---@return perilune.Display? display
---@return string? message
---@return perilune.DownCause? cause
function display.open(transport, clock, settings)
  local self = setmetatable({ clock = clock, connected = false, events = events.new() }, Display)
  local owner = { on_event = function(name, event) self.events:emit(name, event) end }
  self.link = link.new(transport, clock, settings, owner)
  if settings.trace then self.link:observe(require("perilune.display.trace")(settings.trace)) end

  return task.wait(clock, function(resume)
    local last_reason
    function owner.on_ready(model)
      function owner.on_ready(again) on_ready(self, again) end
      function owner.on_down(reason) on_down(self, reason) end
      self.model = model
      self.connected = true
      open_displays[self] = true
      resume(self)
    end
    function owner.on_down(reason, cause)
      if not settings.wait then
        self.link:close()
        return resume(nil, reason, cause)
      end
      if type(settings.wait) == "function" and reason ~= last_reason then settings.wait(reason) end
      last_reason = reason
    end
    self.link:connect()
  end)
end

--- Closes every display that is still open, so that nothing queued is lost at exit.
---@return true?, string?
function display.close_all()
  local all_ok, first_reason = true, nil
  while next(open_displays) do
    local ok, reason = next(open_displays):close()
    if not ok and all_ok then all_ok, first_reason = nil, reason end
  end
  return all_ok, first_reason
end

return display
