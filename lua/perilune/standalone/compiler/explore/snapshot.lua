-- All that a session knows, as a key to compare and as a copy to return to. Whatever the app made
-- at load time is a constant: it keeps its identity, so `state.choice == MENU[2]` stays true.
local checkpoint = require "perilune.standalone.compiler.explore.checkpoint"
local plain = require "perilune.util.plain"
local refusal = require "perilune.standalone.refusal"

local snapshot = {}

---@class perilune.Snapshot
---@field state table
---@field place perilune.Place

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
  local uncopied = { __index = function(_, value) return constants[value] and value end }
  return setmetatable({ session = session, constants = constants, uncopied = uncopied }, Snapshots)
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
    where = refusal.place_of(value)
  end
  local what = type(value) ~= "table" and type(value) .. " that was made while the app ran"
    or rawget(value, "__name") or "table whose metatable or key was made while the app ran"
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
  out[count] = metatable and (word_for(self, metatable) or refuse(self, path, metatable)) .. "{" or "{"
  if next(subject) == nil then
    out[count + 1] = "}"
    return
  end
  local names, keys, members = {}, {}, 0
  for key in next, subject do
    local name = word_for(self, key) or refuse(self, path, key)
    members = members + 1
    names[members], keys[name] = name, key
    if members > MOST_MEMBERS then refuse(self, path) end
  end
  if members > 1 then table.sort(names) end
  for index = 1, members do
    local name = names[index]
    local value = rawget(subject, keys[name])
    local word = word_for(self, value)
    out[#out + 1], out.size, path[depth] = name, out.size + #name + #(word or ""), nil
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
  out[#out + 1], path[depth] = "}", nil
end

--- Equal for values that no code could tell apart.
---@param value any a part of a snapshot
---@return string
function Snapshots:key_of(value)
  local out = { size = 0 }
  if value == nil then return "nil" end
  out[1] = word_for(self, value)
  if not out[1] then write(self, value, out, {}, { "state" }) end
  return table.concat(out)
end

--- The key of the session as it is now, but for the current screen's focus.
---@return string
function Snapshots:key()
  local out, seen = { size = 0 }, { [self.session:visit().focus] = "focus" }
  write(self, self.session.state, out, seen, { "state" })
  write(self, self.session.place, out, seen, { "a widget's memory" })
  return table.concat(out)
end

local function copy_into(self, state, from)
  local copies = setmetatable({ [from.state] = state }, self.uncopied)
  for key, value in next, from.state do rawset(state, key, plain.copy(value, copies)) end
  debug.setmetatable(state, debug.getmetatable(from.state))
  return plain.copy(from.place, copies)
end

---@return perilune.Snapshot
function Snapshots:take()
  local state = {}
  return { state = state, place = copy_into(self, state, self.session) }
end

--- The state stays the same table, since the app may have kept it.
---@param saved perilune.Snapshot
function Snapshots:restore(saved)
  local session = self.session
  for key in next, session.state do rawset(session.state, key, nil) end
  session.place, session.grab, session.pressed = copy_into(self, session.state, saved), nil, nil
  session:invalidate()
end

return snapshot
