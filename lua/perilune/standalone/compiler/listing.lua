-- A compilation for people to read: as text, and as a graph for Graphviz.
local disassembler = require "perilune.display.disassembler"
local machines = require "perilune.standalone.compiler.machines"
local printable = require "perilune.util.printable"

local listing = {}

local LONGEST_NAME, MOST_NAMES, MOST_LINES, LONGEST_LINE = 24, 4, 6, 32

local function shorten(text, length)
  local cut = utf8.len(text) and utf8.offset(text, length + 1)
  return printable(cut and cut <= #text and text:sub(1, cut - 1) .. "…" or text)
end

local function lines_of(frame)
  local lines = {}
  for line in frame.painted:text_shown():gmatch("[^\n]+") do
    table.insert(lines, (line:gsub("%s+", " "):gsub("^ ", "")))
  end
  return lines
end

local function describe(step)
  if step.beep then return "beep" end
  if step.notice then return "notify" end
  return ("%d ms of '%s'"):format(step.pause, shorten(lines_of(step.frame)[1] or "", LONGEST_NAME))
end

local function effects_of(edge)
  local words = {}
  for index, step in ipairs(edge.steps) do words[index] = describe(step) end
  return words[1] and (" (%s)"):format(table.concat(words, ", ")) or ""
end

--- A state's number, and in a split app the fields that it is a state of.
local function title_of(state)
  local fields = state.part.fields
  if not (fields and fields[1]) then return "state " .. state.id end
  return ("state %d of %s"):format(state.id, printable.line(table.concat(fields, ", ")))
end

local function input_name(edge) return (shorten(edge.input.name, LONGEST_NAME):gsub("%s", " ")) end

--- Each state with its bindings, then each script as the calls that would send it.
---@param compilation perilune.Compilation
---@return string
function listing.text(compilation)
  local plan, lines = compilation.plan, {}
  local function add(format, ...) table.insert(lines, format:format(...)) end
  for _, state in ipairs(plan.machine.states) do
    add("%s%s", title_of(state), (state.held or state.highlights) and ", with a finger down" or "")
    for _, line in ipairs(lines_of(state.frame)) do add("  | %s", printable(line)) end
    for _, edge in ipairs(state.edges) do
      local script = plan.script_of[edge]
      if script then
        add("  %s: script %d, %s%s", input_name(edge), script.id, script.purpose, effects_of(edge))
      end
    end
    add("")
  end
  for _, script in ipairs(plan.scripts) do
    add("script %d, %d bytes: %s", script.id, #script.bytes, script.purpose)
    for _, item in ipairs(disassembler.list(compilation.model, script.bytes)) do
      add("  %s", printable(item.line))
    end
    add("")
  end
  return table.concat(lines, "\n")
end

local function quoted(lines)
  local escaped = {}
  for index, line in ipairs(lines) do escaped[index] = line:gsub('[\\"]', "\\%0"):gsub("&", "&amp;") end
  return '"' .. table.concat(escaped, "\\n") .. '"'
end

--- Whether the compiler added a state, for the time that a finger is down.
local function is_added(plan, state)
  local unpressed = plan.machine.unpressed
  return state.before_press or state.is_lifting or unpressed and state.part == unpressed.part
end

--- The states that an edge's arrows point to.
local function shown_targets(state, edge)
  local targets = {}
  for _, target in ipairs(machines.targets(edge)) do
    if target.is_lifting then target = target.edges[1].to end
    if not target.highlights and (target ~= state or edge.steps[1]) then table.insert(targets, target) end
  end
  return targets
end

--- A state's arrows. A press and its release make one, and so do inputs that run the same script.
local function arrows_of(plan, state)
  local arrows, by_script = {}, {}
  for _, edge in ipairs(state.edges) do
    local name = input_name(edge)
    local action = edge.to.before_press and edge.to.edges[1] or edge
    local script, targets = plan.script_of[action], shown_targets(state, action)
    if script and targets[1] then
      if not by_script[script] then table.insert(arrows, { edge = action, targets = targets }) end
      by_script[script] = by_script[script] or arrows[#arrows]
      table.insert(by_script[script], name)
    end
  end
  return arrows
end

--- The states and the input that leads between them, in the dot language.
---@param compilation perilune.Compilation
---@return string
function listing.graph(compilation)
  local plan, lines = compilation.plan, {}
  local function add(format, ...) table.insert(lines, format:format(...)) end
  add("digraph %s {", quoted { printable.line(compilation.name) })
  add('  node [shape=box, style=rounded, fontname="monospace"];\n  edge [fontname="sans", fontsize=10];')
  add("  power [shape=point];")
  for _, target in ipairs(machines.targets(plan.machine.start)) do
    add("  power -> %d [label=%s];", target.id, quoted { "power-up" .. effects_of(plan.machine.start) })
  end
  for _, state in ipairs(plan.machine.states) do
    if not is_added(plan, state) then
      local label = { title_of(state), table.unpack(lines_of(state.frame), 1, MOST_LINES) }
      for index, line in ipairs(label) do label[index] = shorten(line, LONGEST_LINE) end
      add("  %d [label=%s];", state.id, quoted(label))
      for _, arrow in ipairs(arrows_of(plan, state)) do
        local names = table.concat(arrow, ", ", 1, math.min(#arrow, MOST_NAMES))
          .. (#arrow > MOST_NAMES and (" and %d more"):format(#arrow - MOST_NAMES) or "")
        for _, target in ipairs(arrow.targets) do
          add("  %d -> %d [label=%s];", state.id, target.id, quoted { names .. effects_of(arrow.edge) })
        end
      end
    end
  end
  add("}\n")
  return table.concat(lines, "\n")
end

return listing
