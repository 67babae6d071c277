-- Keeps an app's `persist` fields in a JSON file, so that they survive a restart.
local file = require "perilune.util.file"
local plain = require "perilune.util.plain"
local tagged_json = require "perilune.util.tagged_json"
local text_file = require "perilune.util.text_file"
local uv = require "perilune.util.loop"

local state_file = {}

local FORMAT = "perilune-state"
local VERSION = 1

--- What the file holds.
---@class perilune.SavedState
---@field state table<string, any> even fields that the app no longer lists
---@field declared_types table<string, string> for each field that is false, the type of its initial value.
--- The first release did not write these.

---@class perilune.StateFile
---@field private path string
---@field private log fun(line: string)
---@field private saved perilune.SavedState
---@field private bytes? string the file, as it was last read or written
---@field private needs_copy? boolean it holds something unusable, and must be copied before it is replaced
---@field private discards? boolean the path is a device or a pipe, which is left alone
---@field private complaint? string why the last save failed
local StateFile = {}
StateFile.__index = StateFile

local function parse(bytes, path)
  local text, message = text_file.to_utf8(bytes, path)
  if not text then return nil, message end
  local content
  content, message = tagged_json.decode(text)
  if content == nil then return nil, message or "it is empty" end
  if type(content) ~= "table" or content.format ~= FORMAT or not math.type(content.version) then
    return nil, "it is not a Perilune state file"
  elseif content.version <= VERSION and type(content.state) ~= "table" then
    return nil, "it has no state"
  end
  return content
end

--- Copies the file's bytes to FILE.damaged-N, unless one of those holds them already.
local function write_copy(self)
  for number = 1, math.huge do
    local path = ("%s.damaged-%d"):format(self.path, number)
    if not uv.fs_lstat(path) then
      local ok, message = file.write(path, self.bytes, true)
      return ok and path, message
    elseif file.read(path) == self.bytes then
      return path
    end
  end
end

local function keep_copy(self, reason)
  local path, message = write_copy(self)
  self.needs_copy = not path
  if path then
    self.log(("%s: %s; it is kept as %s"):format(self.path, reason, path))
  else
    self.log(("%s: %s; it will not be saved over until it can be copied (%s)"):format(
      self.path, reason, message))
  end
end

local function read(self)
  local bytes, message = file.read(self.path)
  if not bytes then return nil, message end
  self.bytes = bytes
  local content, problem = parse(bytes, self.path)
  if not content then
    keep_copy(self, ("damaged (%s), so the app starts with its initial values"):format(problem))
  elseif content.version > VERSION then
    return nil, ("%s is in format %s, and this Perilune reads up to %d; upgrade, or name another "
      .. "file with --state"):format(self.path, content.version, VERSION)
  else
    self.saved.state = content.state
    if type(content.declared_types) == "table" then self.saved.declared_types = content.declared_types end
  end
  return self
end

--- Reads a state file, if there is one. A damaged one is copied, and replaced by the next save.
---@param path string
---@param log fun(line: string)
---@return perilune.StateFile? store
---@return string? message
function state_file.open(path, log)
  local saved = { state = {}, declared_types = {} }
  local self = setmetatable({ path = path, log = log, saved = saved }, StateFile)
  local found = uv.fs_stat(path)
  if not found then return self end
  if found.type == "file" then return read(self) end
  if found.type == "directory" then
    return nil, ("%s is a folder; name a file for the state, such as %s/state.json"):format(path, path)
  end
  log(("%s is not a regular file, so the state will not be saved"):format(path))
  self.discards = true
  return self
end

--- The names of the fields in a state file. There are none if it cannot be used.
---@param path string
---@return string[]
function state_file.fields_in(path)
  local fields = {}
  local content = parse(file.read(path) or "", path)
  if not content or content.version > VERSION then return fields end
  for field in pairs(content.state) do table.insert(fields, field) end
  return fields
end

local function is_false_with_no_type(saved, field)
  return saved.state[field] == false and not saved.declared_types[field]
end

--- An initial false means "nothing yet", so any saved value suits it. A saved false suits any type,
--- unless it is known to be from when the field had another.
local function suits(self, field, initial)
  local saved = self.saved.state[field]
  if not initial or type(saved) == type(initial) then return true end
  if is_false_with_no_type(self.saved, field) then return true end
  return saved == false and self.saved.declared_types[field] == type(initial)
end

--- Replaces initial values with saved ones.
---@param state table
---@param fields string[]
function StateFile:restore(state, fields)
  for _, field in ipairs(fields) do
    local saved, initial = self.saved.state[field], state[field]
    if saved ~= nil and suits(self, field, initial) then
      state[field] = plain.copy(saved)
    elseif saved ~= nil then
      keep_copy(self, ("'%s' is a %s where the app has a %s, so it takes its initial value"):format(
        field, type(saved), type(initial)))
    end
  end
end

--- Whether a field holds a saved false that may be left from when the field was a boolean.
---@param state table
---@param field string
---@param initial any the app's own value for it
---@return boolean
function StateFile:is_doubtful(state, field, initial)
  if type(initial) == "boolean" or state[field] ~= false then return false end
  return is_false_with_no_type(self.saved, field)
end

--- Gives a doubtful field its initial value, and keeps a copy of the file.
---@param state table
---@param field string
---@param initial any
function StateFile:reset(state, field, initial)
  keep_copy(self, ("'%s' was saved as false, and the app fails with that, so it takes its initial value")
    :format(field))
  state[field] = plain.copy(initial)
  self.saved.state[field] = nil
end

local function encode(saved)
  local content = { format = FORMAT, version = VERSION, state = saved.state }
  if next(saved.declared_types) then content.declared_types = saved.declared_types end
  return tagged_json.encode(content, "")
end

local function with_fields(saved, state, fields, initial_state)
  local result = plain.copy(saved)
  for _, field in ipairs(fields) do
    result.state[field] = state[field]
    result.declared_types[field] = nil
    -- A false from the first release gets no type, since nobody knows which app wrote it.
    if state[field] == false and not is_false_with_no_type(saved, field) then
      result.declared_types[field] = type(initial_state[field])
    end
  end
  return result
end

local function fields_that_can_be_saved(state, fields)
  local good = {}
  for _, field in ipairs(fields) do
    if encode { state = { [field] = state[field] }, declared_types = {} } then table.insert(good, field) end
  end
  return good
end

local function write(self, text)
  if #text > file.LARGEST then
    return nil, ("it is over the limit of %d MB for a file"):format(file.LARGEST >> 20)
  end
  -- A file can appear after the start, as when its disk is mounted late. Nothing of it has been used.
  local found = not self.bytes and uv.fs_stat(self.path)
  if found and found.type == "file" then
    local message
    self.bytes, message = file.read(self.path)
    if not self.bytes then return nil, message end
    keep_copy(self, "it could not be read when the app started")
  end
  if self.needs_copy then
    local path, message = write_copy(self)
    if not path then return nil, message end
    self.needs_copy = false
  end
  local ok, message = file.make_folder(file.folder(self.path))
  if not ok then return nil, message end
  return file.write(self.path, text, true)
end

--- Logs a problem once, and logs its end.
local function report(self, problem)
  if problem == self.complaint then return end
  self.complaint = problem
  self.log(problem and "the state was not saved: " .. problem:gsub("^%.", "") or "the state is saved again")
end

--- Writes the fields, if they have changed. One that cannot be saved keeps its last saved value.
---@param state table
---@param fields string[]
---@param initial_state table the app's own `state`
---@return boolean done false if the file could not be written, so that it is worth trying again
function StateFile:save(state, fields, initial_state)
  if self.discards then return true end
  local wanted = with_fields(self.saved, state, fields, initial_state)
  local text, bad_value = encode(wanted)
  if not text then
    wanted = with_fields(self.saved, state, fields_that_can_be_saved(state, fields), initial_state)
    text = encode(wanted)
  end
  if text and text ~= self.bytes then
    local ok, message = write(self, text)
    if not ok then
      report(self, message)
      return false
    end
    self.saved = plain.copy(wanted)
    self.bytes = text
  end
  report(self, bad_value)
  return true
end

return state_file
