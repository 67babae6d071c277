-- What a compilation uses of the display, and where it differs from the live app.
local actions = require "perilune.standalone.compiler.explore.actions"
local compiler = require "perilune.standalone.compiler"
local file = require "perilune.util.file"
local origin = require "perilune.util.origin"
local serial_line = require "perilune.util.serial_line"

local summary = {}

local function wire_ms(bytes) return serial_line.time(bytes, serial_line.FACTORY_BAUD) end

--- The most regions that a state binds, and whether any has a button that acts on a touch.
local function touch_use(machine)
  local most, at_once = 0, false
  for _, state in ipairs(machine.states) do
    local regions = 0
    for _, edge in ipairs(state.edges) do
      regions, at_once = regions + #edge.input.boxes, at_once or edge.input.action == "tap"
    end
    most = math.max(most, regions)
  end
  return most, at_once
end

local function note_unchecked_parts(machine, notes)
  local function add(look)
    for _, mover in ipairs(look and look.movers or {}) do
      local box = mover.box
      local line = ("%sthe %s at %d,%d (%dx%d) is the display's own, so its pixels are not checked")
        :format(origin.prefix(mover.where), mover.kind:gsub("_", " "), box.x, box.y, box.w, box.h)
      notes[line] = true
    end
  end
  local function add_edge(edge)
    for _, step in ipairs(edge.steps) do add(step.look) end
    add(edge.to.look)
  end
  add_edge(machine.start)
  for _, state in ipairs(machine.states) do
    for _, edge in ipairs(state.edges) do add_edge(edge) end
  end
end

local function padded(note)
  return (note:gsub(":(%d+):", function(line) return (":%9s:"):format(line) end, 1))
end

--- By file and line. The same app gives the same ones wherever it is kept.
local function notes_of(compilation)
  local folder, notes, lines = file.folder(compilation.path) .. "/", {}, {}
  for note in pairs(compilation.notes) do notes[note] = true end
  note_unchecked_parts(compilation.plan.machine, notes)
  for note in pairs(notes) do
    table.insert(lines, note:sub(1, #folder) == folder and note:sub(#folder + 1) or note)
  end
  table.sort(lines, function(a, b) return padded(a) < padded(b) end)
  return lines
end

--- The totals against the limits, and the notes.
---@param compilation perilune.Compilation
---@return string
function summary.summary(compilation)
  local model, plan, lines = compilation.model, compilation.plan, {}
  local function add(format, ...) table.insert(lines, format:format(...)) end
  local bytes, room = compiler.storage(compilation.files, model)
  local total, largest = 0, 0
  for _, script in ipairs(plan.scripts) do
    total, largest = total + #script.bytes, math.max(largest, #script.bytes)
  end

  add("%s, for the %s", compilation.name, model)
  add("  states       %d found, %d once merged", compilation.found, compilation.merged)
  add("  scripts      %d of %d", #plan.scripts, model.quirks.highest_script_id + 1)
  add("  storage      %d of %d bytes, in %d files", bytes, room, #compilation.files)
  if model.touch then
    local regions, at_once = touch_use(plan.machine)
    add("  regions      %d of %d", regions, actions.MOST_REGIONS)
    if at_once then add("  buttons      act at a touch, with no pressed look (see --buttons)") end
  end
  local mean = total // #plan.scripts
  add("  a script     %d bytes on average, at most %d: %.0f and %.0f ms of wire at %d baud", mean, largest,
    wire_ms(mean), wire_ms(largest), serial_line.FACTORY_BAUD)
  add("  checked      %d transitions on the emulator, against the live app", compilation.transitions)
  for _, note in ipairs(notes_of(compilation)) do add("  note         %s", note) end
  return table.concat(lines, "\n") .. "\n"
end

local function frame_count(script)
  local count = script.edge and 1 or 0
  for _, step in ipairs(script.edge and script.edge.steps or {}) do
    count = count + (step.pause and 1 or 0)
  end
  return count
end

--- The summary, and a line for each file.
---@param compilation perilune.Compilation
---@return string
function summary.full(compilation)
  local lines = { summary.summary(compilation), "file            bytes   wire ms  frames  purpose" }
  for _, item in ipairs(compilation.files) do
    local script = item.kind == "script" and compilation.plan.scripts[item.id + 1]
    local line = ("%-9s %4d %6d %9.1f"):format(item.kind, item.id, #item.bytes, wire_ms(#item.bytes))
    table.insert(lines, script and ("%s %7d  %s"):format(line, frame_count(script), script.purpose) or line)
  end
  return table.concat(lines, "\n") .. "\n"
end

return summary
