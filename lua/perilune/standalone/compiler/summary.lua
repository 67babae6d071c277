-- What a compilation uses of the display, and where it differs from the live app.
local actions = require "perilune.standalone.compiler.explore.actions"
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local file = require "perilune.util.file"
local fit = require "perilune.standalone.compiler.fit"
local machines = require "perilune.standalone.compiler.machines"
local origin = require "perilune.util.origin"
local printable = require "perilune.util.printable"
local regions = require "perilune.standalone.compiler.regions"
local serial_line = require "perilune.util.serial_line"

local summary = {}

local function wire_ms(bytes) return serial_line.time(bytes, serial_line.FACTORY_BAUD) end

--- How buttons differ from the live app's, if they do.
local function button_style(machine)
  local acts_at_once, acts_on_release = false, false
  machines.each_edge(machine, function(state, edge)
    acts_at_once = acts_at_once or edge.input.action == "tap"
    acts_on_release = acts_on_release or state.button_box
  end)
  if machine.unpressed then return "act at a touch; those that never change look pressed (see --buttons)" end
  if acts_at_once then return "act at a touch, with no pressed look (see --buttons)" end
  if acts_on_release and machine.is_split then
    return "act as the finger lifts; sliding off does not cancel"
  end
end

local function add_machine_notes(machine, notes)
  local function add_frame(frame)
    for _, animation in ipairs(frame and frame.animations or {}) do
      local box = animation.box
      local line = ("%sthe %s at %d,%d (%dx%d) is the display's own, so its pixels are not checked")
        :format(origin.prefix(animation.where), animation.kind:gsub("_", " "), box.x, box.y, box.w, box.h)
      notes[line] = true
    end
  end
  local function add_edge(_, edge)
    for _, step in ipairs(edge.steps) do add_frame(step.frame) end
    add_frame(edge.to.frame)
    if edge.to.is_postponed then
      local line = "'%s' acts as the finger lifts, since its delay would lose the release"
      notes[line:format(edge.input.name)] = true
    end
  end
  add_edge(nil, machine.start)
  machines.each_edge(machine, add_edge)
end

--- In order of file and line. They do not depend on where the app is kept.
local function notes_of(compilation)
  local folder = file.folder(compilation.path) .. "/"
  local notes = {}
  local lines = {}
  for note in pairs(compilation.notes) do notes[note] = true end
  add_machine_notes(compilation.plan.machine, notes)
  for note in pairs(notes) do
    table.insert(lines, note:sub(1, #folder) == folder and note:sub(#folder + 1) or note)
  end
  table.sort(lines, checkpoint.name_precedes)
  return lines
end

local function count_parts(machine)
  local count = 0
  for _, part in ipairs((machines.parts(machine))) do
    if part.fields and part.fields[1] then count = count + 1 end
  end
  return count
end

--- The totals against the limits, and the notes. The app's own texts cannot act on a terminal.
---@param compilation perilune.Compilation
---@return string
function summary.summary(compilation)
  local model = compilation.model
  local plan = compilation.plan
  local lines = {}
  local function add(format, ...) table.insert(lines, printable.line(format:format(...))) end
  local machine, bytes, room = plan.machine, fit.storage(compilation.files, model)
  local total, largest = 0, 0
  for _, script in ipairs(plan.scripts) do
    total = total + #script.bytes
    largest = math.max(largest, #script.bytes)
  end

  add("%s, for the %s", compilation.name, model)
  if machine.is_split then add("  parts        %d that do not depend on each other", count_parts(machine)) end
  add("  states       %d found, %d once merged", compilation.found, compilation.merged)
  add("  scripts      %d of %d", #plan.scripts, model.quirks.highest_script_id + 1)
  add("  storage      %d of %d bytes, in %d files", bytes, room, #compilation.files)
  if model.touch then add("  regions      %d of %d", regions.count(machine), actions.MOST_REGIONS) end
  if button_style(machine) then add("  buttons      %s", button_style(machine)) end
  if plan.timer then add("  backlight    goes off after %d min without input", plan.timer.minutes) end
  local mean = total // #plan.scripts
  add("  a script     %d bytes on average, at most %d: %.0f and %.0f ms of wire at %d baud", mean, largest,
    wire_ms(mean), wire_ms(largest), serial_line.FACTORY_BAUD)
  local walks = machine.is_split and (" and %d random inputs"):format(compilation.walked) or ""
  add("  checked      %d transitions%s on the emulator, against the live app", compilation.transitions, walks)
  for _, note in ipairs(notes_of(compilation)) do add("  note         %s", note) end
  return table.concat(lines, "\n") .. "\n"
end

local function frame_count(script)
  if not script.edge then return 0 end
  local count = 1
  for _, step in ipairs(script.edge.steps) do
    if step.pause then count = count + 1 end
  end
  return count
end

--- The summary, and a line for each file.
---@param compilation perilune.Compilation
---@return string
function summary.full(compilation)
  local lines = { summary.summary(compilation), "file            bytes   wire ms  frames  purpose" }
  for _, item in ipairs(compilation.files) do
    local line = ("%-9s %4d %6d %9.1f"):format(item.kind, item.id, #item.bytes, wire_ms(#item.bytes))
    if item.kind == "script" then
      local script = compilation.plan.scripts[item.id + 1]
      line = ("%s %7d  %s"):format(line, frame_count(script), script.purpose)
    end
    table.insert(lines, line)
  end
  return table.concat(lines, "\n") .. "\n"
end

return summary
