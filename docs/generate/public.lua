-- The public interface, as the reference lists it: which modules and objects, with their annotations.
local declarations = require "generate.declarations"

local public = {}

--- Each module, with the classes of the objects that it hands out. An object's methods are public
--- only if its class is listed here.
local MODULES = {
  { "perilune.ui", "App", "Pen" },
  { "perilune.process" },
  { "perilune.http" },
  { "perilune.mqtt", "Broker" },
  { "perilune.json" },
  { "perilune.testing", "Panel", "TestBroker" },
  { "perilune.graphics", "Canvas", "Font" },
  { "perilune", "Display", "Model" },
  { "perilune.emulator", "Emulator" },
  { "perilune.pty", "PtyPort" },
  { "perilune.clock", "Clock", "VirtualClock" },
}

--- Types that users only pass along, and never look inside.
public.OPAQUE = { ["perilune.Element"] = true, ["perilune.FontFile"] = true, ["perilune.Link"] = true }

local index = declarations.read("lua/perilune")
public.classes, public.aliases = index.classes, index.aliases

local function file_of(module)
  return index.files[assert(package.searchpath(module, "lua/?.lua;lua/?/init.lua"))]
end

local function find_member(file, name)
  local variable = file.source:match("\nreturn setmetatable%((%w+)")
    or file.source:match("\nreturn ([%w_]+)\n$")
  return file.members[("%s.%s"):format(variable, name)] or file.members[name]
end

--- A member that only passes on another module's function has its annotations there.
local function resolve(file, member)
  if not member.value or member.description ~= "" or member.results[1] then return member end
  local module = member.value:match('^require "(.*)"$') or member.value:match('^on_first_use "(.*)"$')
  if module then
    local other = file_of(module)
    local declared = other.members["return"]
    declared.description = other.summary:gsub("\n%-%-\n.*", ""):gsub("\n%-%- ", " ")
    return declared
  end
  local owner, name = member.value:match("^([%l_]+)%.([%w_]+)$")
  module = owner and file.source:match(('local %s = require "(.-)"'):format(owner))
  if not module or module:find("^perilune%.core%.") then return member end
  return find_member(file_of(module), name) or member
end

local function by_line(a, b)
  if a.line ~= b.line then return a.line < b.line end
  return a.title < b.title
end

--- The functions are found in the running module, so that one with no annotations is not missed.
local function functions_of(module)
  local file, functions = file_of(module), {}
  for name, value in pairs(require(module)) do
    local member = type(value) == "function" and (find_member(file, name) or {})
    if member and not member.hidden then
      local title = ("%s.%s"):format(module:match("%w+$"), name)
      assert(member.line, title .. " has no declaration that can be read")
      table.insert(functions, { title = title, line = member.line, declared = resolve(file, member) })
    end
  end
  table.sort(functions, by_line)
  return functions
end

local function is_inherited(class, name)
  for _, parent in ipairs(class.parents) do
    for _, field in ipairs(index.classes[parent].fields) do
      if field.name == name then return true end
    end
  end
  return false
end

local function object_of(short_name)
  local class = assert(index.classes["perilune." .. short_name], "there is no class " .. short_name)
  local receiver = short_name:match("%u%l+$"):lower()
  local object = { class = class, fields = {}, methods = {} }
  local function add_method(name, line, declared)
    table.insert(object.methods, { title = receiver .. ":" .. name, line = line, declared = declared })
  end
  for place, field in ipairs(class.fields) do
    local declared = declarations.as_function(field.type, field.description)
    if declared and declared.is_method then
      add_method(field.name, place - #class.fields, declared)
    else
      table.insert(object.fields, field)
    end
  end
  for title, member in pairs(class.file and class.file.members or {}) do
    local name = title:match("^" .. class.variable .. ":(%l[%w_]*)$")
    if name and not member.hidden and not is_inherited(class, name) then
      add_method(name, member.line, member)
    end
  end
  table.sort(object.methods, by_line)
  return object
end

---@return { name: string, summary: string, functions: table[], objects: table[] }[]
function public.modules()
  local modules = {}
  for place, entry in ipairs(MODULES) do
    local name = entry[1]
    local summary = file_of(name).summary:gsub("\n%-%-\n.*", ""):gsub("\n%-%- ", " ")
    modules[place] = { name = name, summary = summary, functions = functions_of(name), objects = {} }
    for at = 2, #entry do table.insert(modules[place].objects, object_of(entry[at])) end
  end
  return modules
end

return public
