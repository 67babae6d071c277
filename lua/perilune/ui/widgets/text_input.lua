-- Edits a line of text, an address, a date or a time. A tap opens a keyboard or a pad of digits.
-- By keys, enter or a digit starts the edit, enter ends it, and top_left gives up.
--
--   ui.text_input { "Name", value = state.name, on_change = function(name) state.name = name end }
local digit_pad = require "perilune.ui.widgets.digit_pad"
local field = require "perilune.ui.editing.field"
local formats = require "perilune.ui.editing.formats"
local free_text = require "perilune.ui.editing.free_text"
local full_screen = require "perilune.ui.widgets.full_screen"
local keyboard = require "perilune.ui.widgets.keyboard"
local keys = require "perilune.ui.editing.keys"
local lines = require "perilune.ui.lines"
local text = require "perilune.core.text"
local twelve_keys = require "perilune.ui.editing.twelve_keys"
local widget = require "perilune.ui.widget"

--- Edits a line of text, an IPv4 address, a date or a time.
---@class perilune.TextInputProperties: perilune.Placement
---@field [1]? string its name
---@field value? string the text
---@field on_change? fun(text: string) called when an edit ends with a different text
---@field format? "ipv4"|"date"|"time" edits one part at a time, and gives only valid text
---@field max_length? integer 32 characters by default
---@field characters? string the only ones offered
---@field secret? boolean shows stars
---@field enabled? boolean false ignores touches and keys

local text_input = {
  name = "text_input",
  items = "text",
  stretch = "across",
  properties = {
    value = "string", on_change = "function", format = { "ipv4", "date", "time" }, max_length = "size",
    characters = "string", secret = "boolean", enabled = "boolean",
  },
  defaults = { value = "", max_length = 32 },
  -- `draft` while it is being edited, and the `format` that the draft is in.
  memory = {},
}

function text_input:check()
  if self.characters == "" then return "characters must not be empty" end
  if self.format and (self.characters or self.secret) then
    return "a format cannot be combined with characters or secret"
  end
end

local function format_of(self) return formats.BY_NAME[self.format] end

local function rules_of(self)
  return {
    max_length = self.max_length, characters = self.characters, secret = self.secret,
    has_delete_key = keys.has(self, "*"),
  }
end

--- The edit in progress. One that was begun in another format is of no use.
local function draft_of(self)
  if self.memory.format ~= (self.format or nil) then return nil end
  return self.memory.draft
end

--- The module that edits free text with this display's keys.
local function text_editor(self) return keys.are_twelve(self) and twelve_keys or free_text end

local function open(self)
  self.memory.format = self.format or nil
  if self.format then
    self.memory.draft = formats.start(format_of(self), self.value)
  else
    self.memory.draft = free_text.start(self.value)
  end
end

local function close(self, outcome)
  local draft = self.memory.draft
  self.memory.draft, self.memory.format = nil, nil
  if outcome ~= "done" then return end
  keys.leave(self)
  local edited = self.format and formats.text(format_of(self), draft) or free_text.text(draft)
  if edited ~= self.value and self.on_change then self.on_change(edited) end
end

local function edit(self, key)
  local outcome
  if self.format then
    outcome = formats.key(format_of(self), self.memory.draft, key)
  else
    outcome = text_editor(self).key(rules_of(self), self.memory.draft, key)
  end
  if outcome then close(self, outcome) end
end

local function shown_value(self)
  local draft = self.focused and draft_of(self)
  if draft and self.format then return formats.entry(format_of(self), draft) end
  if draft then return text_editor(self).entry(rules_of(self), draft) end
  if self.secret then return ("*"):rep(#text.characters(self.value)) end
  return lines.single(self.value)
end

local function shown_name(self)
  local draft = self.focused and draft_of(self)
  local name = draft and twelve_keys.mode_sign(draft) or self.text
  return name == "" and "" or name .. ":"
end

local function content(self)
  return {
    name = shown_name(self),
    value = shown_value(self),
    longest = self.theme.fonts.normal:measure(self.format and format_of(self).longest or "12345678"),
    one_line = not self.format,
  }
end

function text_input:measure(width, height) return field.measure(self, content(self), width, height) end

function text_input:paint(pen) field.paint(self, pen, content(self)) end

local function format_pad(self, draft)
  local format = format_of(self)
  return digit_pad {
    self.text, entry = formats.entry(format, draft), longest = format.longest,
    extras = { format.separator, "top_left" },
    on_key = function(key) edit(self, key) end,
  }
end

local function change_mode(self)
  if not draft_of(self) then open(self) end
  twelve_keys.next_mode(rules_of(self), self.memory.draft)
end

--- A held enter changes what twelve keys type. A compiled app cannot tell that a key is held.
local function has_modes(self)
  return keys.are_twelve(self) and not self.format and not self.scene.standalone
end

function text_input:build()
  if self.enabled == false then close(self, "cancel") end
  if has_modes(self) then self.on_long_press = function() change_mode(self) end end
  local draft = self.theme.touch and draft_of(self)
  if not draft then return nil end
  if self.format then return full_screen { format_pad(self, draft) } end
  return full_screen {
    keyboard {
      self.text, draft = draft, rules = rules_of(self),
      on_close = function(outcome) close(self, outcome) end,
    },
  }
end

function text_input:press() open(self) end

local function starts_edit(self, key)
  if self.format then return key:find("^%d$") ~= nil end
  return free_text.is_typed(rules_of(self), key)
end

--- Each place of the cursor would multiply a compiled app's scripts, so there it stays at the end.
function text_input:is_live_only_key(name)
  if self.format or not draft_of(self) then return false end
  return name == "bottom_left" or (name == "left" and keys.has(self, "*"))
end

function text_input:key(name)
  if not draft_of(self) then
    if not starts_edit(self, name) then return false end
    open(self)
  end
  edit(self, name)
  return true
end

---@type fun(properties: perilune.TextInputProperties): perilune.Element
return widget.new(text_input)
