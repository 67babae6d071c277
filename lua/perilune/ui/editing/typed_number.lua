-- Types a number into a range, digit by digit.
local range = require "perilune.ui.range"

local typed_number = {}

--- An edit in progress. Plain data.
---@class perilune.NumberDraft
---@field typed string a sign, digits and a point, as far as they have been typed
---@field refused? boolean whether it was entered and lies outside the range

---@param limits perilune.Range
---@return perilune.NumberDraft
function typed_number.start(limits) return { typed = limits.min < 0 and limits.max <= 0 and "-" or "" } end

local function most_whole_digits(limits)
  return #("%.0f"):format(math.floor(math.max(math.abs(limits.min), math.abs(limits.max))))
end

local function add_point(limits, draft)
  if range.decimals(limits) == 0 or draft.typed:find(".", 1, true) then return end
  draft.typed = draft.typed .. (draft.typed:find("%d") and "." or "0.")
end

--- A telephone keypad has no point, so one is put in when the whole part can hold no more digits.
--- A whole number may get one digit too many: it is then refused, rather than taken without it.
local function add_digit(limits, draft, digit)
  local whole, fraction = draft.typed:match("^%-?(%d*)%.?(%d*)$")
  local has_point = draft.typed:find(".", 1, true)
  if has_point and #fraction >= range.decimals(limits) then return end
  if not has_point and #whole >= most_whole_digits(limits) then
    if #whole > most_whole_digits(limits) then return end
    add_point(limits, draft)
  end
  draft.typed = draft.typed .. digit
end

local function change_sign(limits, draft)
  if limits.min >= 0 then return end
  draft.typed = draft.typed:match("^%-(.*)") or "-" .. draft.typed
end

--- What the draft stands for: the nearest step to what was typed. Nil if it has no digits.
---@param limits perilune.Range
---@param draft perilune.NumberDraft
---@return number?
function typed_number.value(limits, draft)
  local value = tonumber(draft.typed)
  return value and range.nearest(limits, value)
end

local function finish(limits, draft)
  local value = tonumber(draft.typed)
  if not value then return "cancel" end
  if value >= limits.min and value <= limits.max then return "done" end
  draft.refused = true
end

--- `*` deletes. With nothing to delete it is the minus sign, which a telephone keypad lacks, and
--- after that it gives up.
local function star(limits, draft)
  if draft.typed == "-" or draft.typed == "" and limits.min >= 0 then return "cancel" end
  draft.typed = draft.typed == "" and "-" or draft.typed:sub(1, -2)
end

local SIGN_KEYS = { ["-"] = true, up = true, down = true }

--- Applies a key. Besides the keys' own names there are the touch pad's "backspace" and "done".
---@param limits perilune.Range
---@param draft perilune.NumberDraft
---@param key string
---@return "done"|"cancel"|nil outcome nil while the edit goes on
function typed_number.key(limits, draft, key)
  local was_refused = draft.refused
  draft.refused = nil
  if key == "enter" or key == "done" then return finish(limits, draft) end
  if key == "top_left" then return "cancel" end
  if key == "*" then return star(limits, draft) end
  if key:find("^%d$") then
    if was_refused then draft.typed = typed_number.start(limits).typed end
    add_digit(limits, draft, key)
  elseif key == "." or key == "right" then
    add_point(limits, draft)
  elseif key == "backspace" or key == "left" then
    draft.typed = draft.typed:sub(1, -2)
  elseif SIGN_KEYS[key] then
    change_sign(limits, draft)
  end
end

return typed_number
