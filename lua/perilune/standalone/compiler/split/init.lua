-- Splits a screen into parts that do not depend on each other. Each part keeps its own state in its own
-- bindings, so their scripts add up, where the states of the whole app would multiply.
local limits = require "perilune.standalone.compiler.explore.limits"
local origin = require "perilune.util.origin"
local search = require "perilune.standalone.compiler.split.search"
local traced_app = require "perilune.standalone.compiler.split.traced_app"

local split = {}

---@class perilune.Split
---@field machine? perilune.Machine none if the app cannot be split
---@field trial perilune.Trial
---@field crowded? perilune.State[] those of a part that has too many
---@field join_of fun(part?: perilune.Part): perilune.Join? what joins its fields, or else any fields

local MOST_NAMED = 4

-- Each cause is given the widget with its line, and then the fields.
local EXPLANATIONS = {
  widget = { "%s depends on %s", "let each widget show one of them, and leave out totals" },
  output = { "%s depends on %s", "let each output follow one control" },
  code = { "%s depends on %s", "use one of them at a time, each for its own widget" },
  handler = { "%s needs %s to know what to do", "let each control read only its own field" },
  layout = {
    "%s is moved, resized or covered by %s",
    "give the widgets that change a fixed w and h, and a place of their own",
  },
  sizes = {
    "%s shares its room with %s, whose sizes have too many combinations to check",
    "give the widgets that change a fixed w and h, and show them in every state",
  },
  focus = {
    "keys move the focus to %s, and the same keys must then serve every control",
    "give each control a key of its own in `keys`, and show its state with a label",
  },
  screen = {
    "%s changes the screen, and every setting must be carried to the next one",
    "put the controls on the app's only screen, or use fewer and reset them on leaving it",
  },
  dialog = {
    "%s brings up a dialog, and every setting must be carried through it",
    "act without asking, and show messages in a label",
  },
  held = {
    "%s waits for the finger to lift, which takes the whole screen's regions",
    "use on_press alone, or a button",
  },
  untraceable = { "the search for independent controls cannot follow %s", "do without that" },
}

local function place_of(where)
  local prefix = origin.prefix(where)
  if prefix == "" then return "" end
  return " at " .. prefix:sub(1, -3):match("[^/]*$")
end

local function list_of(names)
  if #names > MOST_NAMED then
    return ("%s and %d more"):format(table.concat(names, ", ", 1, MOST_NAMED - 1), #names - MOST_NAMED + 1)
  end
  return table.concat(names, ", ", 1, #names - 1) .. (names[2] and " and " or "") .. names[#names]
end

local function explain(reason, names)
  local cause, advice = table.unpack(EXPLANATIONS[reason.kind])
  return { cause = cause:format(reason.subject .. place_of(reason.where), names), advice = advice }
end

--- Of the links inside a set of fields, the one that joins most.
local function widest_link(app, set)
  local widest, widest_names
  for _, link in ipairs(app.groups.links) do
    local names = app.fields:names(link.fields & set)
    if #names > (widest and #widest_names or 1) then widest, widest_names = link, names end
  end
  return widest and explain(widest, list_of(widest_names))
end

local function join_of(app, part)
  if part then return widest_link(app, part.set) end
  local untraceable = app.tracer.obstacle
  if untraceable then
    return explain { kind = "untraceable", subject = untraceable.what, where = untraceable.where }
  end
  if app.obstacle then return explain(app.obstacle) end
  return widest_link(app, ~0)
end

--- Looks for independent parts. It refuses nothing itself: whatever goes wrong here goes wrong again
--- when the app is explored whole, which names the line.
---@param host perilune.CompilerHost with the app loaded, and of no further use unless the app is split
---@param model perilune.Model
---@param seconds number of processor time
---@return perilune.Split
function split.find(host, model, seconds)
  local app = traced_app.new(host, model)
  local found = { trial = app.trial }
  function found.join_of(part) return join_of(app, part) end
  local ok, machine = pcall(function()
    local machine = search.run(app, limits.new(model, seconds, function(states)
      found.crowded = states
      error("a part has too many states", 0)
    end))
    app.trial.external_state:check(true)
    return machine
  end)
  app.trial.external_state:restore()
  found.machine = ok and machine or nil
  return found
end

return split
