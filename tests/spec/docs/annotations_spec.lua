-- Whatever a user can call must be known to their editor. The functions are found by looking at the
-- running modules and objects, and their annotations by reading the source.
local file = require "perilune.util.file"
local generate = require "support.docs.generate"
local graphics = require "perilune.graphics"
local pages = require "support.docs.pages"
local perilune = require "perilune"
local ui = require "perilune.ui"

local MODULES = {
  "perilune", "perilune.ui", "perilune.graphics", "perilune.pty", "perilune.emulator",
  "perilune.clock", "perilune.testing", "perilune.process", "perilune.http", "perilune.mqtt", "perilune.json",
}
local NOT_WIDGETS = { app = true, font = true, widget = true }
local CLASSES = { "Display", "App", "Pen", "Panel", "Emulator", "Broker" }

local sources = { ["the generated commands"] = generate("annotations") }
local function read_folder(folder)
  for _, path in ipairs(pages.list(folder, ".")) do
    if path:find("%.lua$") then sources[path] = file.read(path) else read_folder(path) end
  end
end
read_folder("lua/perilune")

local function source_of(module)
  return file.read(assert(package.searchpath(module, "lua/?.lua;lua/?/init.lua")))
end

--- The comment above the first line that matches, and that line's capture.
local function comment_above(source, pattern)
  local comment = ""
  for line in source:gmatch("([^\n]*)\n") do
    local found = line:match(pattern)
    if found then return comment, found end
    comment = line:find("^%s*%-%-%-") and comment .. line .. "\n" or ""
  end
end

--- Whether a function's own body, not one nested in it, returns a value that is not a tail call.
local function returns_a_value(source, header)
  local rest = source:sub(select(2, source:find(header, 1, true)) + 1)
  local body = rest:match("^([^\n]*) end\n") or rest:match("^(.-)\nend\n")
  local value = body:match("^ return ([^\n]+)") or body:match("\n  return ([^\n]+)")
  return value and not value:find("^[%w_.:]+%b()$")
end

--- What the annotations of `function OWNER.name(...)` lack; nil if it is not written so.
local function gaps_in_definition(source, owner, name)
  local comment, header = comment_above(source, ("^function %s[.:]%s%%b()"):format(owner, name))
  if not comment then return nil end
  local gaps = {}
  if comment:find("@private") or comment:find("@package") then return gaps end
  -- A function may take `...` only in order to refuse it.
  local parameters = header:match("%((.*)%)")
  if source:find("extra_problem(...)", 1, true) then parameters = parameters:gsub(", %.%.%.$", "") end
  for parameter in parameters:gmatch("[%w_.]+") do
    if not comment:find("@param " .. parameter:gsub("%.", "%%.") .. "%??%s+%S") then
      table.insert(gaps, "@param " .. parameter)
    end
  end
  if returns_a_value(source, header) and not comment:find("@return") then table.insert(gaps, "@return") end
  return gaps
end

--- The same for a module's member, which may also be given a type, or be another module's.
local function gaps_in_member(source, name)
  local gaps = gaps_in_definition(source, "[%l_]+", name)
  if gaps then return gaps end
  local comment, value = comment_above(source, ("^%%s*[%%l.]-%%f[%%w_]%s = (.-),?$"):format(name))
  if not comment then return { "a declaration" } end
  if comment:find("@type fun%(") then return {} end
  local module = value:match('^require "(.*)"$') or comment:match('@module "(.-)"')
  if module then
    return comment_above(source_of(module), "^return "):find("@type fun%(") and {} or { "@type" }
  end
  local owner, member = value:match("^(%l+)%.([%w_]+)$")
  module = owner and source:match(("local %s = require \"(.-)\""):format(owner))
  return module and not module:find("%.core%.") and gaps_in_member(source_of(module), member) or { "@type" }
end

--- The fields that are declared for a class, with those of its parents.
local function fields_of(class, fields)
  fields = fields or {}
  for _, source in pairs(sources) do
    local declaring = source:find("@class " .. class, 1, true) and source or ""
    local inside = false
    for line in declaring:gmatch("([^\n]*)\n") do
      local name, parents = line:match("^%-%-%-@class ([%w.]+)(.*)")
      inside = name == class or inside and not name and line:find("^%-%-%-")
      for parent in (name == class and parents or ""):gmatch("perilune[%w.]+") do
        fields_of(parent, fields)
      end
      if inside then fields[line:match("@field ([%w_]+)") or ""] = true end
    end
  end
  return fields
end

describe("a user's editor", function()
  local missing

  local function note(what, gaps)
    if gaps[1] then table.insert(missing, ("%s lacks %s"):format(what, table.concat(gaps, ", "))) end
  end

  local function assert_complete()
    table.sort(missing)
    assert(not missing[1], "\n" .. table.concat(missing, "\n"))
  end

  before_each(function() missing = {} end)

  it("knows every function of the public modules", function()
    for _, module in ipairs(MODULES) do
      for name, value in pairs(require(module)) do
        if type(value) == "function" then
          note(module .. "." .. name, gaps_in_member(source_of(module), name))
        end
      end
    end
    assert_complete()
  end)

  it("knows every method of the public classes", function()
    for _, class in ipairs(CLASSES) do
      local found = 0
      for _, source in pairs(sources) do
        local declares = source:find("@class perilune%." .. class .. "%f[:%s]")
        for name in (declares and source or ""):gmatch("\nfunction " .. class .. ":(%l[%w_]*)") do
          found = found + 1
          note(class .. ":" .. name, gaps_in_definition(source, class, name))
        end
      end
      assert(found > 0, class .. " has moved")
    end
    assert_complete()
  end)

  it("knows every member of the objects that C makes", function()
    for class, members in pairs {
      Canvas = debug.getmetatable(graphics.canvas(1, 1)).__index,
      Font = debug.getmetatable(graphics.builtin_font("5x7")).__index,
      Model = debug.getuservalue(perilune.model("GLT240128")),
    } do
      local fields = fields_of("perilune." .. class)
      for name in pairs(members) do note(class .. "." .. name, { not fields[name] and "@field" or nil }) end
    end
    assert_complete()
  end)

  it("knows every property of every widget", function()
    for name, constructor in pairs(ui) do
      if not NOT_WIDGETS[name] then
        local source = sources[("lua/perilune/ui/widgets/%s.lua"):format(name)]
        local fields = fields_of(comment_above(source, "^return "):match("perilune%.%w*Properties"))
        -- A widget lists its properties when it is given one that is like none of them.
        local _, complaint = pcall(constructor, { qqqqqqqqqqqq = 1 })
        for property in assert(complaint:match("the choices are (.*)"), complaint):gmatch("[%w_]+") do
          note(("ui.%s's %s"):format(name, property), { not fields[property] and "@field" or nil })
        end
      end
    end
    assert_complete()
  end)

  it("knows a method for every command", function()
    local commands = sources["the generated commands"]
    assert(load(commands))
    for _, name in ipairs(require("perilune.core.model").command_names) do
      note(name, gaps_in_definition(commands, "Display", name) or { "a declaration" })
    end
    assert_complete()
    assert.matches("@param x2 integer # 0 to 239", comment_above(commands, "Display:draw_line%("))
    assert.matches("@return string%? version", comment_above(commands, "Display:read_version%("))
  end)

  it("meets no type that is declared nowhere", function()
    local declared, used = {}, {}
    for path, source in pairs(sources) do
      for tag, rest in source:gmatch("%-%-%-@(%l+) ([^\n]*)") do
        if tag == "class" or tag == "alias" then declared[rest:match("[%w.]+")] = true end
        for name in rest:gmatch("perilune[%l.]*%.%u%w*") do used[name] = path end
      end
    end
    for name, path in pairs(used) do note(path, { not declared[name] and "the type " .. name or nil }) end
    assert_complete()
  end)
end)
