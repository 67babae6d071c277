-- All that a session knows, as a key to compare. Whatever the app made at load time is a constant,
-- and is known by its identity, so that `state.choice == MENU[2]` can be told from a copy.
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local origin = require "perilune.util.origin"
local refusal = require "perilune.standalone.refusal"

local snapshot = {}

---@class perilune.Snapshots
---@field private session perilune.Session
---@field private constants table<any, integer>
local Snapshots = {}
Snapshots.__index = Snapshots

local DEEPEST, LONGEST_KEY, MOST_MEMBERS = 100, 1 << 20, 1 << 17

---@param session perilune.Session
---@param constants table<any, integer> a number for each
---@return perilune.Snapshots
function snapshot.new(session, constants)
  return setmetatable({ session = session, constants = constants }, Snapshots)
end

local function word_for(self, value)
  local kind = type(value)
  if kind == "string" then return #value < LONGEST_KEY and #value .. ":" .. value end
  if kind == "number" or kind == "boolean" then return ("=%q,"):format(value) end
  return self.constants[value] and "@" .. self.constants[value] .. ","
end

local function refuse(self, path, value)
  local name, where = path[1], self.session.definition.where
  for depth = 2, math.min(#path, 8) do name = checkpoint.member(name, path[depth]) end
  if #path > DEEPEST then
    refusal.raise(where, "%s... nests ever deeper, so the app has no end of states; bound it", name)
  end
  if value == nil or type(value) == "string" then
    refusal.raise(where, "%s grows too large, and a state may take 1 MB; bound it, or keep what never "
      .. "changes outside state", name)
  end
  if type(value) == "function" and debug.getinfo(value, "S").source == (where or {}).source then
    where = origin.of_function(value)
  end
  local what = type(value) .. " that was made while the app ran"
  if type(value) == "table" then
    what = rawget(value, "__name") or "table whose metatable or key was made while the app ran"
  end
  refusal.raise(where, "%s holds a %s; keep booleans, numbers, strings and tables of them in state",
    name, what)
end

-- A table that is met again is written as a reference, so sharing is part of the key.
local function write(self, subject, out, seen, path)
  local count = #out + 1
  if seen[subject] then
    out[count] = "&" .. seen[subject] .. ","
    return
  end
  local depth, metatable = #path + 1, debug.getmetatable(subject)
  if depth > DEEPEST + 1 then refuse(self, path) end
  seen[subject] = count
  out[count] = "{"
  if metatable then out[count] = (word_for(self, metatable) or refuse(self, path, metatable)) .. "{" end
  if next(subject) == nil then
    out[count + 1] = "}"
    return
  end
  local names = {}
  local keys = {}
  local members = 0
  for key in next, subject do
    local name = word_for(self, key) or refuse(self, path, key)
    members = members + 1
    names[members] = name
    keys[name] = key
    if members > MOST_MEMBERS then refuse(self, path) end
  end
  if members > 1 then table.sort(names) end
  for index = 1, members do
    local name = names[index]
    local value = rawget(subject, keys[name])
    local word = word_for(self, value)
    out[#out + 1] = name
    out.size = out.size + #name + #(word or "")
    path[depth] = nil
    if out.size > LONGEST_KEY then refuse(self, path) end
    path[depth] = keys[name]
    if word then
      out[#out + 1] = word
    elseif type(value) == "table" then
      write(self, value, out, seen, path)
    else
      refuse(self, path, value)
    end
  end
  out[#out + 1] = "}"
  path[depth] = nil
end

--- Equal for values that no code could tell apart.
---@param value any a part of a saved session
---@return string
function Snapshots:key_of(value)
  local out = { size = 0 }
  if value == nil then return "nil" end
  out[1] = word_for(self, value)
  if not out[1] then write(self, value, out, {}, { "state" }) end
  return table.concat(out)
end

--- The key of the session as it is now, except for the current screen's focus.
---@return string
function Snapshots:key()
  local out, seen = { size = 0 }, { [self.session:visit().focus] = "focus" }
  write(self, self.session.state, out, seen, { "state" })
  write(self, self.session.place, out, seen, { "a widget's memory" })
  return table.concat(out)
end

return snapshot
