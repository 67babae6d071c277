-- Finds handlers that use the position of a touch, which a script is not told.
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local file = require "perilune.util.file"
local text_file = require "perilune.util.text_file"

local coordinates = {}

local OPERATIONS = "add sub mul div mod pow unm idiv band bor bxor shl shr bnot concat lt le index tostring"

--- A coordinate that cannot be used. No metamethod reports `==`, or use as a key.
---@param refuse function
---@return table
function coordinates.unknown(refuse)
  local events = { __name = "touch's coordinate, which a scripted button does not learn" }
  for name in OPERATIONS:gmatch("%a+") do events["__" .. name] = refuse end
  return setmetatable({}, events)
end

local function source_of(info)
  local path = info.source:match("^@(.*)")
  if not path then return info.source end
  return (text_file.to_utf8(file.read(path) or "", path) or ""):gsub("^#", "--")
end

--- Gives other names to some parameters of the functions that begin on a line.
local function rename(text, line, names)
  local first = 1
  for _ = 2, line do first = (text:find("\n", first, true) or #text) + 1 end
  local last = text:find("\n", first, true) or #text
  return text:gsub("()(function[%w_%s.:]*)(%b())", function(at, head, parameters)
    if at < first or at > last then return nil end
    return head .. parameters:gsub("[%w_]+", function(name) return names[name] and name .. "_unread" end)
  end)
end

local function bytecode(text)
  local chunk = load(text, nil, "t")
  return chunk and string.dump(chunk, true)
end

--- Renames the parameters and compiles the source again. The code changes only if it mentions them.
local function mentions_parameters(fn, first)
  local info, names = debug.getinfo(fn, "Su"), {}
  if info.isvararg then return "perhaps" end
  if info.nparams < first then return false end
  for index = first, math.min(first + 1, info.nparams) do names[debug.getlocal(fn, index) or ""] = true end
  local text = source_of(info)
  local renamed = rename(text, info.linedefined, names)
  if renamed == text then return "perhaps" end
  return bytecode(renamed) ~= bytecode(text) and "surely"
end

--- A function that says whether a widget's handler for a step of a touch uses its coordinates.
---@return fun(node: perilune.Node, action: string): ("surely"|"perhaps"|false)?, function?
function coordinates.judge()
  local verdicts = {}
  return function(node, action)
    local handler, first = node.class.touch, 3
    if not checkpoint.is_in_app(handler) then handler, first = node["on_" .. action], 1 end
    if type(handler) ~= "function" or not checkpoint.is_in_app(handler) then return nil end
    local code = first .. string.dump(handler)
    if verdicts[code] == nil then verdicts[code] = mentions_parameters(handler, first) end
    return verdicts[code], handler
  end
end

return coordinates
