-- Fits a running app's state to the `state` that newly loaded code declares.
local plain = require "perilune.util.plain"

local state_fields = {}

local DEEPEST = 8

--- Whether a field is new or has a new type. An initial `false` means "nothing yet", and suits any type.
local function needs_initial_value(current, initial, old_initial)
  if old_initial == nil then return current == nil end
  if initial == false then return false end
  return type(initial) ~= type(old_initial) and type(initial) ~= type(current)
end

local function all_tables(a, b, c) return type(a) == "table" and type(b) == "table" and type(c) == "table" end

local function add_new(state, declared, declared_before, depth)
  local added = {}
  for field, initial in next, declared do
    local current, old_initial = state[field], declared_before[field]
    local is_named = type(field) == "string"
    if (is_named or depth == 1) and needs_initial_value(current, initial, old_initial) then
      state[field] = plain.copy(initial)
      added[field] = true
    elseif is_named and depth < DEEPEST and all_tables(current, initial, old_initial) then
      add_new(current, initial, old_initial, depth + 1)
    end
  end
  return added
end

--- Gives their initial values to the named fields, at any depth, that are new or have a new type.
---@param state table
---@param declared table the new code's `state`
---@param declared_before table the old code's
---@return table<string, true> added the top-level fields that were set
function state_fields.add_new(state, declared, declared_before)
  return add_new(state, declared, declared_before, 1)
end

return state_fields
