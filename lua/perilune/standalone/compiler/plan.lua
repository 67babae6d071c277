-- Decides which scripts a machine needs. Transitions that end alike share one.
local plan = {}

---@class perilune.Script
---@field id integer
---@field purpose string
---@field edge? perilune.Edge one of those that it carries out
---@field sources? perilune.State[] those that it may start from; none for the boot script
---@field bytes? string

---@class perilune.Plan
---@field machine perilune.Machine
---@field scripts perilune.Script[] the boot script, whose id is 0, then the rest in order
---@field script_of table<perilune.Edge, perilune.Script> but for the edges that do nothing
---@field nothing perilune.Script for input that does nothing, since a binding must name a script
---@field stop perilune.Script hands the display to a host
---@field keys { name: string, down: perilune.Script, up: perilune.Script }[] those that are bound

local function add(self, purpose)
  local script = { id = #self.scripts, purpose = purpose }
  self.scripts[#self.scripts + 1] = script
  return script
end

local function add_transitions(self, apart)
  local by_key = {}
  for _, state in ipairs(self.machine.states) do
    for _, edge in ipairs(state.edges) do
      if edge.to ~= state or edge.effects ~= "" then
        local near = apart and state.layout == edge.to.layout
        local key = ("%d %s "):format(edge.to.id, near) .. edge.effects
        local script = by_key[key] or add(self, "to state " .. edge.to.id)
        script.edge, script.sources = script.edge or edge, script.sources or {}
        if script.sources[#script.sources] ~= state then table.insert(script.sources, state) end
        by_key[key], self.script_of[edge] = script, script
      end
    end
  end
end

--- No command unbinds a key, so while a host runs each is bound to scripts that send its codes.
local function add_forwarders(self, model)
  local used = {}
  for edge in pairs(self.script_of) do used[edge.input.key or false] = true end
  for _, name in ipairs(model.keys) do
    if used[name] and model.quirks.scripted_input_reports then
      table.insert(self.keys, { name = name, down = self.nothing, up = self.nothing })
    elseif used[name] then
      table.insert(self.keys, {
        name = name,
        down = add(self, ("tells a host that %s is down"):format(name)),
        up = add(self, ("tells a host that %s is up"):format(name)),
      })
    end
  end
end

---@param machine perilune.Machine
---@param model perilune.Model
---@param apart boolean a change within a screen gets its own script, and so redraws little
---@return perilune.Plan
function plan.new(machine, model, apart)
  local self = { machine = machine, scripts = {}, script_of = {}, keys = {} }
  add(self, "starts the app, in state " .. machine.start.to.id).edge = machine.start
  self.nothing, self.stop = add(self, "does nothing"), add(self, "hands the display to a host")
  add_transitions(self, apart)
  add_forwarders(self, model)
  return self
end

return plan
