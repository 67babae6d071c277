-- Reads lines from standard input while the loop keeps running: with editing, history and
-- completion on a terminal, and plainly elsewhere.
local clock = require("perilune.clock").real()
local file = require "perilune.util.file"
local uv = require "perilune.util.loop"

local prompt = {}

---@class perilune.Prompt
---@field interactive boolean
---@field private unread string
local Prompt = {}
Prompt.__index = Prompt

local function history_path()
  local state, home = os.getenv("XDG_STATE_HOME") or "", os.getenv("HOME")
  if state == "" and not home then return nil end
  if state == "" then state = home .. "/.local/state" end
  local folder = state .. "/perilune"
  return file.make_folder(folder) and folder .. "/history" or nil
end

---@param complete fun(text: string): string what to insert after the text left of the cursor
---@return perilune.Prompt
function prompt.new(complete)
  local kind = uv.guess_handle(0)
  local self =
    setmetatable({ unread = "", interactive = kind == "tty", complete = complete }, Prompt)
  if self.interactive then
    self.stream = uv.new_tty(0, true)
    self.interrupts = uv.new_signal()
    self.editor = require("perilune.core.editor").new(history_path())
  elseif kind == "pipe" then
    self.stream = uv.new_pipe()
    self.stream:open(0)
  else
    self.unread = io.read("a") or ""
    self.ended = true
  end
  return self
end

-- Runs the loop until the input begins with `pattern`, and takes that off it.
local function take(self, pattern)
  local function is_ready() return self.unread:find(pattern) or self.ended or self.interrupted end
  if not is_ready() then
    self.stream:read_start(function(_, bytes)
      self.unread = self.unread .. (bytes or "")
      self.ended = not bytes
    end)
    repeat
      local ok, problem = pcall(clock.run_until, clock, is_ready)
      if not ok then self:show(function() require("perilune.cli.report").log("%s", problem) end) end
    until ok
    self.stream:read_stop()
  end
  if self.interrupted then return nil end
  local taken = self.unread:match(pattern)
  self.unread = self.unread:sub(#(taken or "") + 1)
  return taken
end

local function next_codepoint(self)
  local character = take(self, "^.[\128-\191]*")
  if not character then return nil end
  return utf8.len(character) and utf8.codepoint(character) or 0xFFFD
end

--- Runs `write` with the line that is being edited hidden meanwhile.
---@param write function
function Prompt:show(write)
  if self.editing then io.stdout:write("\r\27[K"):flush() end
  write()
  if self.editing then self.editor:redraw() end
end

--- The next line; false if the user dropped it with Ctrl-C; nil at the end.
---@param text string shown before it, on a terminal
---@return string|false|nil
function Prompt:read(text)
  if not self.interactive then
    local line = take(self, "^[^\n]*\n")
    if not line and self.unread ~= "" then line, self.unread = self.unread, "" end
    return line and line:match "^(.-)\r?\n?$"
  end
  self.editing = true
  self.interrupted = false
  self.interrupts:start("sigint", function() self.interrupted = true end)
  local line = self.editor:read(text, function() return next_codepoint(self) end, self.complete)
  self.interrupts:stop()
  self.editing = false
  if not line or self.interrupted then print() end
  if self.interrupted then return false end
  return line and line:match "^(.-)\n?$"
end

function Prompt:__close()
  if self.stream then self.stream:close() end
  if self.interrupts then self.interrupts:close() end
end

return prompt
