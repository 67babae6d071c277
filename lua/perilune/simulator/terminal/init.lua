-- Shows an emulated panel in the terminal, with the mouse for touch and the keyboard for keys.
--
--   local view = assert(terminal.show(emulator, { on_quit = stop, footer = "Hello" }))
--   view:log("something happened")
--   view:close()
local clock = require "perilune.clock"
local core = require "perilune.core.terminal"
local escape_parser = require "perilune.simulator.terminal.escape_parser"
local key_legend = require "perilune.simulator.key_legend"
local page = require "perilune.simulator.terminal.page"
local screen_rows = require "perilune.simulator.terminal.screen_rows"
local tty = require "perilune.simulator.terminal.tty"
local uv = require "perilune.util.loop"

local terminal = {}

local FRAME_MS = 25
local KEY_MS = 30 -- a terminal reports no releases, so a typed key is held for this long
local LOG_ENTRIES = 200

---@class perilune.terminal.Options
---@field on_quit? fun() the user typed q or Ctrl-D, or the terminal went away; Ctrl-C is SIGINT
---@field footer? string a line to keep under the panel
---@field keymap? table<string, string> lets arrows and Enter work matrix keys: { B = "up" }

---@class perilune.terminal.View
---@field private emulator perilune.Emulator
---@field private screen? perilune.terminal.Screen
---@field private layout? perilune.terminal.Layout
local View = {}
View.__index = View

---@private
function View:paint()
  if not self.screen or self.screen:busy() or not self.stale then return end
  self.stale = false
  self.painted = clock.real():now()
  local below = { keypad = self.keypad, footer = self.footer, log = self.entries }
  self.screen:show(self.layout and page.lines(self.emulator, self.layout, below) or self.complaint)
end

---@private
function View:invalidate()
  self.stale = true
  if self.cancel_frame or not self.screen then return end
  self.cancel_frame = clock.real():after(self.painted + FRAME_MS - clock.real():now(), function()
    self.cancel_frame = nil
    self:paint()
  end)
end

---@private
function View:resize()
  local columns, rows = core.size()
  if not columns then return end
  local layout, message = page.layout(self.emulator.model, columns, rows)
  self.layout = layout
  self.complaint = message and page.wrap(message, columns)
  self.screen:forget()
  self:invalidate()
end

---@private
function View:release_key()
  if self.cancel_key then self.cancel_key() end
  if self.held then self.emulator:key(self.held, false) end
  self.held, self.cancel_key = nil, nil
end

---@private
function View:press_key(key)
  self:release_key()
  self.held = key
  self.emulator:key(key, true)
end

---@private
function View:on_key(typed)
  local key = self.keypad.keys[typed]
  if key then
    self:press_key(key)
    self.cancel_key = clock.real():after(KEY_MS, function() self:release_key() end)
  elseif self.keypad.quits[typed] then
    self.on_quit()
  end
end

---@private
function View:on_mouse(event)
  if not self.layout then return end
  local x, y, inside = page.pixel_at(self.layout, event.column, event.row)
  if event.mouse == "press" then
    self.touching = inside and self.emulator.model.touch
    local key = page.key_at(self.layout, self.keypad, event.column, event.row)
    if key then self:press_key(key) end
  end
  if self.touching then self.emulator:touch(event.mouse, x, y) end
  if event.mouse == "release" then
    self.touching = false
    self:release_key()
  end
end

---@private
function View:on_bytes(bytes)
  local events
  events, self.unparsed = escape_parser.parse(self.unparsed .. bytes)
  for _, event in ipairs(events) do
    if not self.screen then return end
    if event.key then self:on_key(event.key) else self:on_mouse(event) end
  end
end

local function to_stderr(entry) io.stderr:write(table.concat(page.wrap(entry, math.huge), "\n"), "\n") end

--- Shows a message under the panel. It reaches standard error too: at once if that is redirected,
--- and otherwise when the view closes.
---@param line string
function View:log(line)
  line = tostring(line)
  if not (self.screen and self.hides_stderr) then to_stderr(line) end
  self.entries[#self.entries + 1] = line
  if #self.entries > LOG_ENTRIES then table.remove(self.entries, 1) end
  self:invalidate()
end

--- Gives the terminal back. Safe to call twice.
function View:close()
  if not self.screen then return end
  self:release_key()
  if self.cancel_frame then self.cancel_frame() end
  self.unwatch()
  self.resizes:close()
  self.screen:close()
  self.screen = nil
  if self.hides_stderr then
    for _, entry in ipairs(self.entries) do to_stderr(entry) end
  end
end
View.__close = View.close

--- Whether standard output is a terminal that can show a panel, if it is big enough.
---@return boolean
function terminal.present() return core.size() ~= nil and os.getenv("TERM") ~= "dumb" end

---@param emulator perilune.Emulator
---@param options? perilune.terminal.Options
---@return perilune.terminal.View?, string? message
function terminal.show(emulator, options)
  options = options or {}
  if not terminal.present() then return nil, "there is no terminal to show the panel in" end
  local layout, message = page.layout(emulator.model, core.size())
  if not layout then return nil, message end

  local self = setmetatable({
    emulator = emulator,
    keypad = key_legend.new(emulator.model, options.keymap),
    footer = options.footer,
    on_quit = options.on_quit or function() end,
    hides_stderr = uv.guess_handle(2) == "tty",
    entries = {},
    unparsed = "",
    painted = -math.huge,
  }, View)
  self.screen, message = tty.open {
    bytes = function(bytes) self:on_bytes(bytes) end,
    drained = function() self:paint() end,
    hangup = function()
      self:close()
      self.on_quit()
    end,
  }
  if not self.screen then return nil, message end
  self.unwatch = emulator:watch(function() self:invalidate() end)
  self.resizes = uv.new_signal()
  self.resizes:start("sigwinch", function() self:resize() end)
  self:resize()
  return self
end

terminal.frame = screen_rows.frame

return terminal
