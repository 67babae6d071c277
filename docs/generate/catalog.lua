-- Every form of every command, with the models and firmware that speak it, as the C table has them.
local models = require "perilune.core.model"
local text = require "generate.text"

local catalog = {}

-- Newest first. The last stands for all that are older than the table's oldest bound.
local FIRMWARE = { "8.6", "8.5", "8.4", "8.3", "8.2", "8.1", "8.0", "7.0" }

--- A family is the models whose commands differ only by firmware, or by the kind of screen.
---@type { name: string, members: perilune.Model[] }[]
catalog.families = {}

local function graphic_family(product)
  local members = {}
  for index, firmware in ipairs(FIRMWARE) do members[index] = models.new(product, firmware) end
  return { name = product, members = members }
end

local function revised_family(product)
  return { name = product, members = { models.new(product), models.new(product .. "-REV3") } }
end

local function whole_family(name, family)
  local members = {}
  for _, product in ipairs(models.products) do
    local model = models.new(product)
    if model.family == family and model.evidence ~= "part number" then table.insert(members, model) end
  end
  return { name = name, members = members }
end

local function add_families()
  catalog.families = {
    graphic_family("GLT240128"), graphic_family("GLK240128-25"), graphic_family("GLK19264A-7T-1U"),
    revised_family("VK204-25"), revised_family("LK204-25"),
    whole_family("Economy", "economy"), whole_family("Adafruit", "backpack"),
  }
end

local function name_of(parameter) return parameter.name end

local function add_form(command, spoken, family, model)
  local arguments = table.concat(text.distinct(spoken.parameters, name_of), ", ")
  local key = spoken.opcode .. "\0" .. arguments .. "\0" .. spoken.saves
  if not command.forms[key] then
    spoken.arguments, spoken.speakers, spoken.uses = arguments, {}, {}
    command.forms[key] = spoken
    table.insert(command.forms, spoken)
  end
  local form = command.forms[key]
  form.speakers[model] = true
  table.insert(form.uses, { family = family, model = model, parameters = spoken.parameters })
end

--- In the table's order. A form is as `model:commands()` gives it, with its `arguments` spelt out,
--- the set of its `speakers`, and its `uses`: the parameters as each speaker has them.
---@type { name: string, section: string, forms: table[] }[]
catalog.commands = {}

local function add_commands()
  local by_name, section = {}, nil
  for line in text.read("runtime/protocol/commands.def"):gmatch("[^\n]+") do
    section = line:match("^/%* ([%u%d].*) %*/$") or section
    local name = line:match("^COMMAND%([%w_]+,%s*([%w_]+)")
    if name then
      by_name[name] = { name = name, section = section, forms = {} }
      table.insert(catalog.commands, by_name[name])
    end
  end
  for _, family in ipairs(catalog.families) do
    for _, model in ipairs(family.members) do
      for _, spoken in ipairs(model:commands()) do add_form(by_name[spoken.name], spoken, family, model) end
    end
  end
end

local function firmware_span(spoken, members)
  local newest, oldest = spoken[1], spoken[#spoken]
  if newest == members[1] then return "from " .. oldest.firmware end
  local newer
  for index, member in ipairs(members) do
    if member == newest then newer = members[index - 1].firmware end
  end
  if oldest == members[#members] then return "before " .. newer end
  return ("from %s, before %s"):format(oldest.firmware, newer)
end

local TRAITS = {
  function(model) return model.name:match("REV3$") or "first" end,
  function(model) return model.glass:upper() end,
  function(model) return model.height .. " rows" end,
}

local function shared_traits(spoken, members)
  local limits = {}
  for _, trait in ipairs(TRAITS) do
    local values = text.distinct(spoken, trait)
    if #values < #text.distinct(members, trait) then table.insert(limits, table.concat(values, ", ")) end
  end
  return table.concat(limits, "; ")
end

--- Which of a family speak a form: "yes", a phrase such as "from 8.3", or nil for none.
---@param form table
---@param family { members: perilune.Model[] }
---@return string?
function catalog.availability(form, family)
  local spoken = {}
  for _, model in ipairs(family.members) do
    if form.speakers[model] then table.insert(spoken, model) end
  end
  if #spoken == 0 then return nil end
  if #spoken == #family.members then return "yes" end
  return (spoken[1].kind == "graphic" and firmware_span or shared_traits)(spoken, family.members)
end

--- What a parameter allows on the form's first speaker, and whether others differ.
---@param form table
---@param index integer
---@return string allowed
---@return boolean varies
function catalog.allowed(form, index)
  local ranges = text.distinct(form.uses, function(use) return use.parameters[index].allowed end)
  return ranges[1], #ranges > 1
end

add_families()
add_commands()

return catalog
