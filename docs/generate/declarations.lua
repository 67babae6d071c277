-- Reads the LuaCATS annotations of Perilune's source: its functions, classes and aliases.
local text = require "generate.text"

local declarations = {}

---@class docs.Entry a parameter, a result or a field
---@field name? string
---@field type string
---@field optional? boolean
---@field description string

---@class docs.Function
---@field description string
---@field parameters docs.Entry[]
---@field results docs.Entry[]
---@field hidden? boolean
---@field line? integer

local OPENS, CLOSES = "[({<%[]", "[)}>%]]"

--- The type at the start of `rest`, and what follows it. A space ends a type, unless it is inside
--- brackets or quotes, or follows the colon of a function's results.
local function take_type(rest)
  local depth, quoted, in_results = 0, false, false
  for at, character in rest:gmatch("()(.)") do
    local before = rest:sub(at - 1, at - 1)
    if character == '"' then
      quoted = not quoted
    elseif quoted then
      goto continue
    elseif character:find(OPENS) then
      depth = depth + 1
    elseif character:find(CLOSES) then
      depth = depth - 1
    elseif depth == 0 and character == ":" then
      in_results = true
    elseif depth == 0 and character == "," and not in_results then
      return rest:sub(1, at - 1), rest:sub(at)
    elseif depth == 0 and character == " " and before ~= ":" and before ~= "," then
      return rest:sub(1, at - 1), rest:sub(at + 1)
    end
    ::continue::
  end
  return rest, ""
end

local function description_of(rest) return (rest:gsub("^%s*#?%s*", "")) end

--- The parts of a list, cut at the commas that are outside brackets.
local function split(list)
  local parts, depth, start = {}, 0, 1
  for at, character in (list .. ","):gmatch("()(.)") do
    if character:find(OPENS) then depth = depth + 1 end
    if character:find(CLOSES) then depth = depth - 1 end
    if character == "," and depth == 0 then
      parts[#parts + 1] = list:sub(start, at - 1):match("^%s*(%S.-)%s*$")
      start = at + 1
    end
  end
  return parts
end

--- Reads a type such as `fun(x: integer): string` as a function. Nil for any other type.
---@param type string
---@param description string
---@return docs.Function?
function declarations.as_function(type, description)
  local parameters, results = type:match("^fun(%b()):?(.*)")
  if not parameters then return nil end
  local made = { description = description, parameters = {}, results = {} }
  for _, part in ipairs(split(parameters:sub(2, -2))) do
    local name, mark, of = part:match("^([%w_.]+)(%??):?%s*(.*)")
    if name == "self" then
      made.is_method = true
    else
      local entry = { name = name, optional = mark == "?", type = of == "" and "any" or of, description = "" }
      table.insert(made.parameters, entry)
    end
  end
  for _, part in ipairs(split(results)) do
    local name, of = part:match("^([%a_]+): (.*)")
    table.insert(made.results, { name = name, type = of or part, description = "" })
  end
  return made
end

local function read_entry(rest)
  local name, mark, after = rest:match("^(%b[])(%??)%s+(.*)")
  if not name then name, mark, after = rest:match("^([%w_.]+)(%??)%s+(.*)") end
  if not name then return nil end
  local type, description = take_type(after)
  return { name = name, optional = mark == "?", type = type, description = description_of(description) }
end

--- A result is a type, then perhaps a name, then perhaps a description. One line may give several, as
--- in `string?, string? message`.
local function add_results(results, rest)
  local type, after = take_type(rest)
  local name, more = after:match("^([%w_]*)(.*)")
  local result = { type = type, name = name ~= "" and name or nil, description = "" }
  table.insert(results, result)
  if more:find("^,") then return add_results(results, more:match("^,%s*(.*)")) end
  result.description = description_of(more)
end

local function new_block() return { description = "", parameters = {}, results = {} } end

local function append(holder, words)
  holder.description = holder.description .. (holder.description == "" and "" or " ") .. words
end

local tags = {}

function tags.param(_, block, rest) block.parameters[#block.parameters + 1] = read_entry(rest) end

tags["return"] = function(_, block, rest) add_results(block.results, rest) end

function tags.type(_, block, rest) block.type = take_type(rest) end

function tags.private(_, block) block.hidden = true end

tags.package = tags.private

function tags.class(index, block, rest)
  local name, after = rest:match("^([%w_.]+)(.*)")
  local class = index.classes[name] or { name = name, parents = {}, fields = {}, description = "" }
  for parent in (after:match("^: ([%w_., ]+)") or ""):gmatch("perilune[%w_.]+") do
    table.insert(class.parents, parent)
  end
  append(class, block.description)
  index.classes[name] = class
  block.class = class
  block.description = ""
end

function tags.field(_, block, rest)
  local field = not rest:find("^private ") and not rest:find("^package ") and read_entry(rest)
  if field then
    if block.description ~= "" then append(field, block.description) end
    table.insert(block.class.fields, field)
  end
  block.description = ""
end

function tags.alias(index, block, rest)
  local name, after = rest:match("^([%w_.]+)%s*(.*)")
  block.alias = { name = name, type = take_type(after), description = block.description }
  index.aliases[name] = block.alias
end

local function read_comment(index, block, comment)
  local tag, rest = comment:match("^@(%l+)%s*(.*)")
  if tag then return tags[tag] and tags[tag](index, block, rest) end
  local alias = block.alias
  if alias and comment:find("^|") then
    alias.type = alias.type .. (alias.type == "" and "" or "|") .. take_type(comment:match("^|%s*(.*)"))
  else
    append(block, comment:match("^%s*(.*)"))
  end
end

--- `members` has what is annotated at the top of a file, by the name that it is declared with:
--- "graphics.canvas", "Pen:fill", or "return" for the file's own value.
local function read_file(index, path)
  local source = text.read(path)
  local file = { members = {}, source = source, summary = source:match("^%-%- (.-)\n%f[^\n][^-]") }
  local block, line_number = new_block(), 0
  for line in source:gmatch("([^\n]*)\n") do
    line_number = line_number + 1
    local comment = line:match("^%s*%-%-%-(.*)")
    if comment then
      read_comment(index, block, comment)
    else
      local name, value = line:match("^ ? ?([%w_.]+) = (.-),?$")
      name = name or line:match("^function ([%w_.:]+)") or line:match("^return%f[ ]")
      local variable = line:match("^local ([%w_]+) =")
      if block.class and variable then block.class.file, block.class.variable = file, variable end
      if name and not file.members[name] then
        local declared = block.type and declarations.as_function(block.type, block.description) or block
        declared.line, declared.value, declared.hidden = line_number, value, block.hidden
        file.members[name] = declared
      end
      block = new_block()
    end
  end
  index.files[path] = file
end

--- Reads every Lua file below a folder.
---@param folder string
---@return { files: table, classes: table, aliases: table }
function declarations.read(folder)
  local index = { files = {}, classes = {}, aliases = {} }
  local listing <close> = assert(io.popen(("find %s -name '*.lua' | LC_ALL=C sort"):format(folder)))
  for path in listing:lines() do read_file(index, path) end
  return index
end

return declarations
