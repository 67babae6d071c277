-- Explains an app that has too many states: which fields multiply, what joins them, and what to do.
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"

local growth = {}

--- Why some fields cannot be compiled apart.
---@class perilune.Join
---@field cause string a clause, such as "the ui.label at main.lua:7 shows state.a and state.b"
---@field advice string

local MOST_SAMPLES, MOST_NAMED, DEEPEST, LONGEST_LIST = 1000, 6, 3, 32

-- A field with no more values than this has no steps worth making larger.
local FEW_VALUES = 4

--- A table is reported member by member, unless it is a long list or a list of texts, such as a log.
local function each_field(value, name, depth, fn)
  local first = type(value) == "table" and next(value)
  local is_short_list = first == 1 and #value <= LONGEST_LIST and type(value[1]) ~= "string"
  if not (type(first) == "string" or is_short_list) or depth == DEEPEST then return fn(name, value) end
  for key, member in next, value do each_field(member, checkpoint.member(name, key), depth + 1, fn) end
end

local function each_place_field(place, fn)
  local trail = {}
  for index, visit in ipairs(place.trail) do
    trail[index] = visit.screen
    fn(("the focus on '%s'"):format(visit.screen), visit.focus)
    fn(("the value given to '%s'"):format(visit.screen), visit.value)
    for path, memory in pairs(visit.memory) do
      fn(("the ui.%s on '%s'"):format(path:match("[^:]*$"), visit.screen), memory)
    end
  end
  fn("the screens visited", trail)
  fn("the alerts", place.alerts)
end

--- The fields that took several values, those with most first.
local function varying_fields(states, snapshots)
  local fields, by_name = {}, {}
  local function count(name, value)
    by_name[name] = by_name[name] or { name = name, count = 0, seen = {}, types = {} }
    local field, key = by_name[name], snapshots:key_of(value)
    if field.seen[key] then return end
    field.seen[key] = true
    field.types[type(value)] = true
    field.count = field.count + 1
    if field.count == 2 then table.insert(fields, field) end
  end
  for index = 1, #states, #states // MOST_SAMPLES + 1 do
    local saved = states[index].saved
    for key, value in next, saved.state do each_field(value, checkpoint.member("state", key), 1, count) end
    each_place_field(saved.place, count)
  end
  table.sort(fields, function(a, b)
    if a.count ~= b.count then return a.count > b.count end
    return checkpoint.name_precedes(a.name, b.name)
  end)
  return fields
end

local function list_fields(fields)
  local named = {}
  for index = 1, math.min(#fields, MOST_NAMED) do
    named[index] = ("%s (%d values seen)"):format(fields[index].name, fields[index].count)
  end
  if #fields > MOST_NAMED then table.insert(named, ("%d more"):format(#fields - MOST_NAMED)) end
  return table.concat(named, " × ")
end

--- Advice for the field with most values, unless it has few.
local function advice_for(field)
  if field.count <= FEW_VALUES then return nil end
  if field.name:find("^the focus") then return "put fewer controls on that screen" end
  if field.name:find("^the ui") then
    return ("%s keeps what is typed or scrolled, so let it hold less, or use buttons that change state")
      :format(field.name)
  end
  if field.types.number then return ("give %s a smaller range or a larger step"):format(field.name) end
  return ("bound %s, or reset it when it no longer matters"):format(field.name)
end

--- The rest of a refusal.
---@param states { saved: perilune.SavedSession }[]
---@param snapshots perilune.Snapshots
---@param join? perilune.Join
---@return string
function growth.explain(states, snapshots, join)
  local fields = varying_fields(states, snapshots)
  if not fields[1] then return "its controls lead to too many different things; use fewer" end
  local lines = { "what multiplies is " .. list_fields(fields) }
  local advice = {}
  if join and fields[2] then
    table.insert(lines, "they are joined because " .. join.cause)
    table.insert(advice, join.advice)
  end
  advice[#advice + 1] = advice_for(fields[1])
  table.insert(lines, advice[1] and table.concat(advice, "; or ") or "use fewer fields")
  return table.concat(lines, "\n  ")
end

return growth
