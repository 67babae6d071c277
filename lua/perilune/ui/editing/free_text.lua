-- Edits a line of text at a cursor. The cursor is on a character, and new ones go in after it.
local lines = require "perilune.ui.lines"
local text = require "perilune.core.text"

local free_text = {}

--- An edit in progress. Plain data.
---@class perilune.TextDraft
---@field characters string[]
---@field cursor integer 0 is before the first character
---@field revealed? boolean whether a secret's character at the cursor is being chosen, and so is shown

---@class perilune.TextRules
---@field max_length integer
---@field characters? string the only ones allowed
---@field secret? boolean
---@field has_delete_key? boolean whether there is a `*` key, which frees left to move the cursor

-- The wheel is the list of characters that up and down step through. By default it is every printable
-- ASCII character, with the most common first.
local WHEEL = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789.-_@/:"
  .. "!\"#$%&'()*+,;<=>?[\\]^`{|}~ "

---@param value string
---@return perilune.TextDraft
function free_text.start(value)
  local characters = text.characters(lines.single(value))
  return { characters = characters, cursor = #characters }
end

local function wheel_of(rules) return text.characters(rules.characters or WHEEL) end

local function index_in(list, wanted)
  for index, item in ipairs(list) do
    if item == wanted then return index end
  end
end

--- Adds a character after the cursor. Returns false if the text is full.
---@param rules perilune.TextRules
---@param draft perilune.TextDraft
---@param character string
---@return boolean
function free_text.insert(rules, draft, character)
  if #draft.characters + 1 > rules.max_length then return false end
  draft.cursor = draft.cursor + 1
  draft.revealed = nil
  table.insert(draft.characters, draft.cursor, character)
  return true
end

--- Moves the cursor to a character, or as near to it as there is one.
---@param draft perilune.TextDraft
---@param index integer
function free_text.move_to(draft, index)
  draft.cursor = math.max(0, math.min(index, #draft.characters))
  draft.revealed = nil
end

--- Removes the character at the cursor.
---@param draft perilune.TextDraft
function free_text.erase(draft)
  if draft.cursor == 0 then return end
  table.remove(draft.characters, draft.cursor)
  free_text.move_to(draft, draft.cursor - 1)
end

--- Where the cursor's character is on the wheel. Nil for a hidden character, since its neighbours on
--- the wheel would reveal it.
local function place_on(wheel, rules, draft)
  if rules.secret and not draft.revealed then return nil end
  return index_in(wheel, draft.characters[draft.cursor])
end

--- Adds a copy of the character at the cursor, since the next is often near it on the wheel.
local function add_from_wheel(rules, draft)
  local wheel = wheel_of(rules)
  if free_text.insert(rules, draft, wheel[place_on(wheel, rules, draft) or 1]) then
    draft.revealed = rules.secret or nil
  end
end

local function turn_wheel(rules, draft, by)
  if draft.cursor == 0 then return add_from_wheel(rules, draft) end
  local wheel = wheel_of(rules)
  local place = place_on(wheel, rules, draft)
  local next_place = 1
  if place then next_place = (place - 1 + by) % #wheel + 1 end
  draft.characters[draft.cursor] = wheel[next_place]
  draft.revealed = rules.secret or nil
end

--- Changes the character at the cursor to the one that follows it in a list, or else to the first.
---@param draft perilune.TextDraft
---@param list string[]
function free_text.turn(draft, list)
  local place = index_in(list, draft.characters[draft.cursor]) or 0
  draft.characters[draft.cursor] = list[place % #list + 1]
end

--- How many different texts the rules allow. It stops counting above `most`.
---@param rules perilune.TextRules
---@param most integer
---@return integer
function free_text.count_texts(rules, most)
  local choices = #wheel_of(rules)
  local count, length = 1, 1
  while length <= rules.max_length and count <= most do
    count = count * choices + 1
    length = length + 1
  end
  return count
end

--- Whether a key types the character that it is named for.
---@param rules perilune.TextRules
---@param key string
---@return boolean
function free_text.is_typed(rules, key)
  return key:find("^[%d.-]$") ~= nil and index_in(wheel_of(rules), key) ~= nil
end

--- Applies a key.
---@param rules perilune.TextRules
---@param draft perilune.TextDraft
---@param key string
---@return "done"|"cancel"|nil outcome nil while the edit goes on
function free_text.key(rules, draft, key)
  if key == "enter" then return "done" end
  if key == "top_left" or key == "*" and #draft.characters == 0 then return "cancel" end
  if free_text.is_typed(rules, key) then
    free_text.insert(rules, draft, key)
  elseif key == "up" or key == "down" then
    turn_wheel(rules, draft, key == "up" and 1 or -1)
  elseif key == "*" or key == "left" and not rules.has_delete_key then
    free_text.erase(draft)
  elseif key == "left" then
    free_text.move_to(draft, draft.cursor - 1)
  elseif key == "bottom_left" then
    free_text.move_to(draft, (draft.cursor - 1) % (#draft.characters + 1))
  elseif key == "right" and rules.has_delete_key and draft.cursor < #draft.characters then
    free_text.move_to(draft, draft.cursor + 1)
  elseif key == "right" then
    add_from_wheel(rules, draft)
  end
end

---@param draft perilune.TextDraft
---@return string
function free_text.text(draft) return table.concat(draft.characters) end

--- The draft's characters from `first` to `last`, as they are shown.
local function shown(rules, draft, first, last)
  if rules.secret then return ("*"):rep(last - first + 1) end
  return table.concat(draft.characters, "", first, last)
end

--- What to show to someone who edits by keys: the character at the cursor stands out.
---@param rules perilune.TextRules
---@param draft perilune.TextDraft
---@return perilune.Entry
function free_text.entry(rules, draft)
  local cursor, current = draft.cursor, " "
  if draft.revealed then
    current = draft.characters[cursor]
  elseif cursor > 0 then
    current = shown(rules, draft, cursor, cursor)
  end
  return {
    before = shown(rules, draft, 1, cursor - 1),
    current = current,
    after = shown(rules, draft, cursor + 1, #draft.characters),
  }
end

--- What to show to someone who types: a caret stands where the next character will go.
---@param rules perilune.TextRules
---@param draft perilune.TextDraft
---@return perilune.Entry
function free_text.caret_entry(rules, draft)
  return {
    before = shown(rules, draft, 1, draft.cursor),
    after = shown(rules, draft, draft.cursor + 1, #draft.characters),
  }
end

return free_text
