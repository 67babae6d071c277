-- A compilation for people to read: as text, and as a graph for Graphviz.
local disassembler = require "perilune.display.disassembler"
local printable = require "perilune.util.printable"

local listing = {}

local LONGEST_NAME, MOST_NAMES, MOST_LINES, LONGEST_LINE = 24, 4, 6, 32

local function shorten(text, length)
  local cut = utf8.len(text) and utf8.offset(text, length + 1)
  return printable(cut and cut <= #text and text:sub(1, cut - 1) .. "…" or text)
end

local function lines_of(look)
  local lines = {}
  for line in look.text:gmatch("[^\n]+") do
    table.insert(lines, (line:gsub("%s+", " "):gsub("^ ", "")))
  end
  return lines
end

local function effects_of(edge)
  local words = {}
  for index, step in ipairs(edge.steps) do
    words[index] = step.beep and "beep" or step.notice and "notify"
      or ("%d ms of '%s'"):format(step.pause, shorten(lines_of(step.look)[1] or "", LONGEST_NAME))
  end
  return words[1] and (" (%s)"):format(table.concat(words, ", ")) or ""
end

local function input_name(edge) return (shorten(edge.input.name, LONGEST_NAME):gsub("%s", " ")) end

--- Each state with its bindings, then each script as the calls that would send it.
---@param compilation perilune.Compilation
---@return string
function listing.text(compilation)
  local plan, lines = compilation.plan, {}
  local function add(format, ...) table.insert(lines, format:format(...)) end
  for _, state in ipairs(plan.machine.states) do
    add("state %d%s", state.id, state.held and ", with a finger down" or "")
    for _, line in ipairs(lines_of(state.look)) do add("  | %s", printable(line)) end
    for _, edge in ipairs(state.edges) do
      local script = plan.script_of[edge]
      if script then
        add("  %s: script %d, to state %d%s", input_name(edge), script.id, edge.to.id, effects_of(edge))
      end
    end
    add("")
  end
  for _, script in ipairs(plan.scripts) do
    add("script %d, %d bytes: %s", script.id, #script.bytes, script.purpose)
    for _, item in ipairs(disassembler.list(compilation.model, script.bytes)) do add("  %s", item.line) end
    add("")
  end
  return table.concat(lines, "\n")
end

local function quoted(lines)
  local escaped = {}
  for index, line in ipairs(lines) do escaped[index] = line:gsub('[\\"]', "\\%0"):gsub("&", "&amp;") end
  return '"' .. table.concat(escaped, "\\n") .. '"'
end

--- A state's arrows. A press and its release make one, and so do inputs that run the same script.
local function arrows_of(plan, state)
  local arrows, by_script = {}, {}
  for _, edge in ipairs(state.edges) do
    local name = input_name(edge)
    if edge.to.pressed_button then edge = edge.to.edges[1] end
    local script = plan.script_of[edge]
    if script and (edge.to ~= state or edge.steps[1]) then
      if not by_script[script] then table.insert(arrows, { edge = edge }) end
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
  add("digraph %s {", quoted { printable(compilation.name) })
  add('  node [shape=box, style=rounded, fontname="monospace"];\n  edge [fontname="sans", fontsize=10];')
  add("  power [shape=point];")
  add("  power -> %d [label=%s];", plan.machine.start.to.id,
    quoted { "power-up" .. effects_of(plan.machine.start) })
  for _, state in ipairs(plan.machine.states) do
    if not state.pressed_button then
      local label = { "state " .. state.id, table.unpack(lines_of(state.look), 1, MOST_LINES) }
      for index, line in ipairs(label) do label[index] = shorten(line, LONGEST_LINE) end
      add("  %d [label=%s];", state.id, quoted(label))
      for _, arrow in ipairs(arrows_of(plan, state)) do
        local names = table.concat(arrow, ", ", 1, math.min(#arrow, MOST_NAMES))
          .. (#arrow > MOST_NAMES and (" and %d more"):format(#arrow - MOST_NAMES) or "")
        add("  %d -> %d [label=%s];", state.id, arrow.edge.to.id, quoted { names .. effects_of(arrow.edge) })
      end
    end
  end
  add("}\n")
  return table.concat(lines, "\n")
end

return listing
