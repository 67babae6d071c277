-- Edits a line of text. A tap opens a keyboard. By keys, enter starts and ends the edit: up and
-- down change the last character, right adds one, left takes one away, and top_left gives up.
--
--   ui.text_input { "Name", value = state.name, on_change = function(name) state.name = name end }
local keyboard = require "perilune.ui.widgets.keyboard"
local lines = require "perilune.ui.lines"
local shapes = require "perilune.ui.shapes"
local text = require "perilune.core.text"
local widget = require "perilune.ui.widget"

---@class perilune.TextInputProperties: perilune.Placement
---@field [1]? string its name
---@field value? string
---@field on_change? fun(text: string) called when the edit ends
---@field max_length? integer 32 characters by default
---@field characters? string the only ones offered
---@field secret? boolean shows stars
---@field enabled? boolean

local text_input = {
  name = "text_input",
  items = "text",
  stretch = "across",
  properties = {
    value = "string", on_change = "function", max_length = "size", characters = "string",
    secret = "boolean", enabled = "boolean",
  },
  defaults = { value = "", max_length = 32 },
  memory = {},
}

local WHEEL = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789.-_@/: "

function text_input:check()
  return self.characters == "" and "characters must not be empty" or nil
end

function text_input:measure()
  local theme = self.theme
  return theme.fonts.normal:measure(self.text .. " 12345678") + 2 * theme.inset, theme.control
end

--- While it is being chosen by keys, even a secret's last character must be seen.
local function masked(self, content, keep_last)
  if not self.secret then return lines.single(content) end
  local characters = text.characters(content)
  return ("*"):rep(#characters - (keep_last and 1 or 0)) .. (keep_last and characters[#characters] or "")
end

local function edit(self, draft)
  if #text.characters(draft) <= self.max_length or #draft <= #self.memory.draft then
    self.memory.draft = draft
  end
end

local function close(self, keep)
  local draft = self.memory.draft
  self.memory.draft = nil
  if keep and draft ~= self.value and self.on_change then self.on_change(draft) end
end

function text_input:build()
  local draft = self.memory.draft
  return draft and self.theme.touch and keyboard {
    draft = draft,
    shown = masked(self, draft),
    characters = self.characters,
    on_edit = function(changed) edit(self, changed) end,
    on_close = function(keep) close(self, keep) end,
  }
end

function text_input:paint(pen)
  local theme, font = self.theme, self.theme.fonts.normal
  local draft = self.focused and self.memory.draft
  shapes.field(pen, self, draft)
  local room, how = self.width - 2 * theme.inset, { h = self.height }
  how.w = room // 2
  local name = self.text == "" and 0 or pen:text(theme.inset, 0, self.text .. ":", how)
  local x = theme.inset + name + (name > 0 and font:measure(" ") or 0)
  how.w = self.width - theme.inset - x
  if not draft then return pen:text(x, 0, masked(self, self.value), how) end

  local characters = text.characters(masked(self, draft, true))
  local last = table.remove(characters) or " "
  if theme.cells then last = "[" .. last .. "]" end
  x = x + pen:text(x, 0, lines.tail(font, table.concat(characters), how.w - font:measure(last)), how)
  pen.inverted = not theme.cells
  pen:text(x, 0, last, { h = self.height })
end

function text_input:press() self.memory.draft = lines.single(self.value) end

local function turn_wheel(wheel, character, by)
  for index, candidate in ipairs(wheel) do
    if candidate == character then return wheel[(index - 1 + by) % #wheel + 1] end
  end
  return wheel[1]
end

function text_input:key(name)
  if not self.memory.draft then return false end
  local characters, wheel = text.characters(self.memory.draft), text.characters(self.characters or WHEEL)
  if name == "enter" or name == "top_left" then
    close(self, name == "enter")
    return true
  elseif name == "up" or name == "down" then
    local last = math.max(1, #characters)
    characters[last] = turn_wheel(wheel, characters[last], name == "up" and 1 or -1)
  elseif name == "right" then
    table.insert(characters, turn_wheel(wheel, characters[#characters], 0))
  elseif name == "left" then
    table.remove(characters)
  end
  edit(self, table.concat(characters))
  return true
end

---@type fun(properties: perilune.TextInputProperties): perilune.Element
return widget.new(text_input)
