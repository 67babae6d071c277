-- Explains an app that has too many states, by naming the fields that multiply.
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"

local growth = {}

local MOST_SAMPLES, MOST_NAMED, DEEPEST = 1000, 6, 3

--- A table with names for keys is told of member by member; a list counts as one field.
local function each_field(value, name, depth, fn)
  local first = type(value) == "table" and next(value)
  if type(first) ~= "string" or depth == DEEPEST then return fn(name, value) end
  for key, member in next, value do each_field(member, checkpoint.member(name, key), depth + 1, fn) end
end

local function each_part(saved, fn)
  for key, value in next, saved.state do each_field(value, checkpoint.member("state", key), 1, fn) end
  local trail = {}
  for index, visit in ipairs(saved.place.trail) do
    trail[index] = visit.screen
    fn(("the focus on '%s'"):format(visit.screen), visit.focus)
    for path, memory in pairs(visit.memory) do
      fn(("the ui.%s on '%s'"):format(path:match("[^:]*$"), visit.screen), memory)
    end
  end
  fn("the screens visited", trail)
  fn("the alerts", saved.place.alerts)
end

--- The fields that took most values, as a phrase.
---@param states { snapshot: perilune.Snapshot }[]
---@param snapshots perilune.Snapshots
---@return string
function growth.explain(states, snapshots)
  local fields, by_name = {}, {}
  local function count(name, value)
    if not by_name[name] then
      by_name[name] = { name = name, count = 0, seen = {} }
      table.insert(fields, by_name[name])
    end
    local field, key = by_name[name], snapshots:key_of(value)
    field.count, field.seen[key] = field.count + (field.seen[key] and 0 or 1), true
  end
  for index = 1, #states, #states // MOST_SAMPLES + 1 do
    each_part(states[index].snapshot, count)
  end
  table.sort(fields, function(a, b) return a.count > b.count or a.count == b.count and a.name < b.name end)

  local named = {}
  for index, field in ipairs(fields) do
    if field.count == 1 then break end
    if index > MOST_NAMED then
      table.insert(named, "others")
      break
    end
    table.insert(named, ("%s (%d values seen)"):format(field.name, field.count))
  end
  if not named[1] then return "its controls lead to too many different things; use fewer" end
  return ("what multiplies is %s; bound them, give them larger steps, or reset them when they no longer "
    .. "matter"):format(table.concat(named, " × "))
end

return growth
