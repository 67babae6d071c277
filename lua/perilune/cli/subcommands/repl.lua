-- perilune repl: type Lua at a display, while its events keep coming.
local connect = require "perilune.cli.connect"
local inspect = require "perilune.util.inspect"
local perilune = require "perilune"
local prompts = require "perilune.cli.prompt"
local report = require "perilune.cli.report"
local script_globals = require "perilune.cli.script_globals"

local command = {}

command.configure = connect.add_options

-- The names that may follow `path`, such as "display.model.", without the commands that the model lacks.
local function names_after(path)
  local names = {}
  if path == "" then names.display = true end
  local value = _G
  for name in path:gmatch "[%w_]+" do
    if type(value) ~= "table" then return names end
    value = value[name]
  end
  local owner = value
  while type(value) == "table" do
    for name in pairs(value) do
      if type(name) == "string" then names[name] = true end
    end
    value = (getmetatable(value) or {}).__index
  end
  if type(owner) == "table" and rawget(owner, "link") and owner.model then
    for _, name in ipairs(require("perilune.core.model").command_names) do
      names[name] = owner.model:has(name) or nil
    end
  end
  return names
end

local function completion(text, list)
  local path, start = text:match("[%w_.:]*$"):match "^(.-)([%w_]*)$"
  local matches = {}
  for name in pairs(names_after(path)) do
    if name:sub(1, #start) == start and not name:find "^__" then table.insert(matches, name) end
  end
  table.sort(matches)
  local shared = matches[1] or start
  while #matches > 0 and matches[#matches]:sub(1, #shared) ~= shared do
    shared = shared:sub(1, -2)
  end
  if #matches > 1 and shared == start then list(table.concat(matches, "  ")) end
  return shared:sub(#start + 1)
end

-- Reads lines until they make a chunk. Returns nil at the end of the input, and false for no chunk.
local function read_chunk(prompt)
  local source = prompt:read("> ")
  while source do
    local chunk, problem = load("return " .. source, "=input", "t")
    if not chunk then chunk, problem = load(source, "=input", "t") end
    if chunk then return chunk end
    if not problem:find "<eof>$" then return false, problem end
    local more = prompt:read(">> ")
    if more == nil then return false, problem end
    source = more and source .. "\n" .. more
  end
  return source
end

local function evaluate(chunk)
  local results = table.pack(chunk())
  for index = 1, results.n do results[index] = inspect(results[index]) end
  if results.n > 0 then print(table.unpack(results, 1, results.n)) end
end

---@param args table
function command.run(args)
  script_globals.define(args)
  local display = args.device and _G.display
  local plain_print = print
  local failed = false
  local current
  local prompt <close> = prompts.new(function(text)
    return completion(text, function(names) current:show(function() plain_print(names) end) end)
  end)
  current = prompt
  if prompt.interactive then
    rawset(_G, "print", function(...)
      local values = table.pack(...)
      prompt:show(function() plain_print(table.unpack(values, 1, values.n)) end)
    end)
    report.log("Perilune %s. `display` is %s. Tab completes; Ctrl-D leaves.", perilune.version,
      display or "an emulator")
  end

  repeat
    local chunk, problem = read_chunk(prompt)
    local ok = not problem
    if chunk then ok, problem = pcall(evaluate, chunk) end
    if not ok then
      failed = true
      report.log("%s", problem)
    end
  until chunk == nil
  report.check(script_globals.finish())
  if failed and not prompt.interactive then return 1 end
  return 0
end

return command
