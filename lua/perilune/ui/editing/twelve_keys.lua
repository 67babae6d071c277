-- Edits text on a telephone keypad that has no arrows. Its digit keys have three modes: they type
-- digits, they type the letters that a telephone has on them, or they act as arrows.
local free_text = require "perilune.ui.editing.free_text"
local text = require "perilune.core.text"

local twelve_keys = {}

---@class perilune.TwelveKeyDraft: perilune.TextDraft
---@field mode? "letters"|"arrows" digits by default
---@field tapped? string the key whose letter is still being chosen

-- Together the keys hold every printable ASCII character.
local LETTERS = {
  ["1"] = ".,-_@/:;?!'\"()1", ["2"] = "abcABC2", ["3"] = "defDEF3",
  ["4"] = "ghiGHI4", ["5"] = "jklJKL5", ["6"] = "mnoMNO6",
  ["7"] = "pqrsPQRS7", ["8"] = "tuvTUV8", ["9"] = "wxyzWXYZ9",
  ["0"] = " 0+*=#$%&<>[]{}\\^`|~",
}
local FIRST_LETTER_KEY, LETTER_KEY_COUNT = 2, 8

local ARROWS = { ["2"] = "up", ["4"] = "left", ["6"] = "right", ["8"] = "down" }
local MODE_SIGNS = { letters = "abc", arrows = "←→" }

--- The allowed characters of one key. Those outside ASCII are shared out in order among 2 to 9.
local function letters_of(rules, key)
  if not rules.characters then return text.characters(LETTERS[key]) end
  local letters = {}
  for letter in LETTERS[key]:gmatch(".") do
    if rules.characters:find(letter, 1, true) then table.insert(letters, letter) end
  end
  local others = {}
  for _, character in ipairs(text.characters(rules.characters)) do
    if #character > 1 then table.insert(others, character) end
  end
  for index, character in ipairs(others) do
    local its_key = FIRST_LETTER_KEY + (index - 1) * LETTER_KEY_COUNT // #others
    if tostring(its_key) == key then table.insert(letters, character) end
  end
  return letters
end

local function allows(rules, pattern) return not rules.characters or rules.characters:find(pattern) ~= nil end

local function mode_of(rules, draft)
  if draft.mode then return draft.mode end
  return allows(rules, "%d") and "digits" or "letters"
end

local function end_letter(draft)
  draft.tapped = nil
  draft.revealed = nil
end

--- Goes on to the next mode that is of use with the allowed characters.
---@param rules perilune.TextRules
---@param draft perilune.TwelveKeyDraft
function twelve_keys.next_mode(rules, draft)
  local mode = mode_of(rules, draft)
  end_letter(draft)
  if mode == "arrows" then
    draft.mode = nil
  elseif mode == "digits" and allows(rules, "%D") then
    draft.mode = "letters"
  else
    draft.mode = "arrows"
  end
end

--- The same key again changes the letter, and another key adds one.
local function tap_letter(rules, draft, key)
  local letters = letters_of(rules, key)
  if not letters[1] then return end
  if draft.tapped == key then
    free_text.turn(draft, letters)
  elseif free_text.insert(rules, draft, letters[1]) then
    draft.tapped = key
    draft.revealed = rules.secret or nil
  end
end

--- Applies a key.
---@param rules perilune.TextRules
---@param draft perilune.TwelveKeyDraft
---@param key string
---@return "done"|"cancel"|nil outcome nil while the edit goes on
function twelve_keys.key(rules, draft, key)
  local mode = mode_of(rules, draft)
  if LETTERS[key] and mode == "letters" then return tap_letter(rules, draft, key) end
  if LETTERS[key] and mode == "arrows" then
    if ARROWS[key] then free_text.key(rules, draft, ARROWS[key]) end
    return nil
  end
  if draft.tapped then
    end_letter(draft)
    -- Enter ends a letter, so that the next can be on the same key. A compiled app could not time a pause.
    if key == "enter" then return nil end
  end
  return free_text.key(rules, draft, key)
end

--- What to show of an edit. Between letters it has a caret, so the user sees that the last has ended.
---@param rules perilune.TextRules
---@param draft perilune.TwelveKeyDraft
---@return perilune.Entry
function twelve_keys.entry(rules, draft)
  local between_letters = mode_of(rules, draft) == "letters" and not draft.tapped
  if between_letters then return free_text.caret_entry(rules, draft) end
  return free_text.entry(rules, draft)
end

--- What stands in the place of the field's name while the user has chosen another mode.
---@param draft perilune.TwelveKeyDraft
---@return string?
function twelve_keys.mode_sign(draft) return MODE_SIGNS[draft.mode] end

return twelve_keys
