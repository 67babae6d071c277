-- docs/api.md: every public function, widget and method, and the types that they take and give.
local public = require "generate.public"
local text = require "generate.text"

local add, lines = text.lines()

-- The types that have been mentioned, in order, and those that already have their place on the page.
local mentioned, placed = {}, {}

local function anchor(name) return (name:lower():gsub("[^%w_ -]", ""):gsub(" ", "-")) end

local function short(type) return (type:gsub("perilune%.([%w.]+)", "%1")) end

local function type_heading(name) return short(name) .. " type" end

local function mention(name)
  if not mentioned[name] then table.insert(mentioned, name) end
  mentioned[name] = true
  return "#" .. anchor(type_heading(name))
end

--- A type as code. It links to the first of Perilune's types that it names.
local function show_type(type)
  local link
  for name in type:gmatch("perilune[%l.]*%.%u%w*") do
    local target = mention(name)
    link = link or target
  end
  local code = "`" .. short(type) .. "`"
  return link and ("[%s](%s)"):format(code, link) or code
end

local function add_entry(entry)
  local words = show_type(entry.type)
  if entry.name then words = ("`%s`: %s"):format(entry.name, words) end
  if entry.optional then words = words .. ", optional" end
  if entry.description ~= "" then words = words .. " – " .. entry.description end
  add("- " .. words)
end

local function add_entries(heading, entries)
  if not entries[1] then return end
  add("\n**%s:**\n", heading)
  for _, entry in ipairs(entries) do add_entry(entry) end
end

local function add_class(heading, class, fields)
  add_entries(heading, fields)
  for _, parent in ipairs(class.parents) do add("\nAlso everything in %s.", show_type(parent)) end
end

--- The class of a widget's properties, which stands under the widget rather than among the types.
local function properties_of(declared)
  local only = #declared.parameters == 1 and declared.parameters[1]
  return only and only.name == "properties" and public.classes[only.type:match("^[%w.]+")]
end

local function signature(item)
  if properties_of(item.declared) then return item.title .. " { ... }" end
  local names = {}
  for place, parameter in ipairs(item.declared.parameters) do
    names[place] = parameter.optional and ("[%s]"):format(parameter.name) or parameter.name
  end
  return ("%s(%s)"):format(item.title, table.concat(names, ", "))
end

local function add_function(item)
  local declared = item.declared
  add("\n### `%s`", signature(item))
  if declared.description ~= "" then add("\n" .. declared.description) end
  local properties = properties_of(declared)
  if properties then
    add_class("Properties", properties, properties.fields)
  else
    add_entries("Parameters", declared.parameters)
  end
  if declared.results[1] then add_entries("Returns", declared.results) else add("\n**Returns:** nothing.") end
end

local function add_object(object)
  local class = object.class
  placed[class.name] = true
  add("\n### " .. type_heading(class.name))
  if class.description ~= "" then add("\n" .. class.description) end
  add_class("Fields", class, object.fields)
  for _, method in ipairs(object.methods) do add_function(method) end
end

local function add_type(name)
  local class, alias = public.classes[name], public.aliases[name]
  local declared = assert(class or alias, name .. " is declared nowhere")
  add("\n### " .. type_heading(name))
  if declared.description ~= "" then add("\n" .. declared.description) end
  if alias then
    add("\n" .. show_type(alias.type))
  elseif public.OPAQUE[name] then
    add("\nIts fields are private.")
  else
    add_class("Fields", class, class.fields)
  end
end

return function()
  local modules = public.modules()
  add("\n| Module | Is for |\n|---|---|")
  for _, module in ipairs(modules) do
    add(text.row { ("[`%s`](#%s)"):format(module.name, anchor(module.name)), module.summary })
  end
  for _, module in ipairs(modules) do
    add("\n## %s\n\n%s", module.name, module.summary)
    for _, item in ipairs(module.functions) do add_function(item) end
    for _, object in ipairs(module.objects) do add_object(object) end
  end
  add("\n## Other types")
  for _, name in ipairs(mentioned) do
    if not placed[name] then add_type(name) end
  end
  return text.page("docs/api.md", lines)
end
