-- Keeps an app's `persist` fields in a JSON file, so that they survive a restart.
local file = require "perilune.util.file"
local fnv = require "perilune.util.fnv"
local tagged_json = require "perilune.util.tagged_json"
local text_file = require "perilune.util.text_file"
local uv = require "perilune.util.loop"

local state_file = {}

local FORMAT, VERSION = "perilune-state", 1

--- Where an app's state goes when no file is named: under systemd's state folder, or else the user's.
--- The name holds a hash of the app's path, so two apps called alike do not share it.
---@param main string the app's main file
---@return string
function state_file.default_path(main)
  local real = uv.fs_realpath(main) or main
  local name = real:gsub("/main%.lua$", ""):match("[^/]*$"):gsub("%.lua$", "")
  local function setting(variable) return (os.getenv(variable) or ""):match("^[^:]+") end
  local folder = setting("STATE_DIRECTORY")
    or (setting("XDG_STATE_HOME") or (uv.os_homedir() or ".") .. "/.local/state") .. "/perilune"
  return ("%s/%s-%s.json"):format(folder, name, fnv.hex32(real))
end

---@class perilune.StateFile
---@field private saved table<string, any> all that the file holds, even fields no longer asked for
local StateFile = {}
StateFile.__index = StateFile

function StateFile:keep_aside(bytes, reason)
  local count = 0
  local aside
  repeat
    count = count + 1
    aside = ("%s.damaged-%d"):format(self.path, count)
  until not uv.fs_stat(aside) or file.read(aside) == bytes
  local ok, message = file.write(aside, bytes, true)
  self.read_only = not ok
  self.log(("%s: %s; %s"):format(self.path, reason,
    ok and "it is kept as " .. aside or "it will not be saved over, since " .. message))
  return ok
end

local function parse(bytes, path)
  local text, message = text_file.to_utf8(bytes, path)
  local content
  if text then content, message = tagged_json.decode(text) end
  if content == nil then return nil, message or "it is empty" end
  if type(content) ~= "table" or content.format ~= FORMAT or not math.type(content.version) then
    return nil, "it is not a Perilune state file"
  elseif content.version <= VERSION and type(content.state) ~= "table" then
    return nil, "it has no state"
  end
  return content
end

--- Reads a state file, if there is one. A damaged one is kept aside.
---@param path string
---@param log fun(line: string)
---@return perilune.StateFile? store
---@return string? message
function state_file.open(path, log)
  local self = setmetatable({ path = path, log = log, saved = {} }, StateFile)
  if not uv.fs_stat(path) then return self end
  local bytes, message = file.read(path)
  if not bytes then return nil, message end
  local content, problem = parse(bytes, path)
  if not content then
    if self:keep_aside(bytes, ("damaged (%s), so the app starts afresh"):format(problem)) then
      uv.fs_unlink(path)
    end
  elseif content.version > VERSION then
    return nil, ("%s is in format %s, and this Perilune reads up to %d; upgrade, or name another "
      .. "file with --state"):format(path, content.version, VERSION)
  else
    self.saved, self.written = content.state, bytes
  end
  return self
end

--- Puts saved values into the state. False stands for "none yet", so it may become anything.
---@param state table
---@param fields string[]
function StateFile:restore(state, fields)
  for _, field in ipairs(fields) do
    local saved, initial = self.saved[field], state[field]
    if saved ~= nil and (type(saved) == type(initial) or not saved or not initial) then
      state[field] = saved
    elseif saved ~= nil then
      self:keep_aside(self.written, ("'%s' is a %s where the app has a %s, so it starts afresh"):format(
        field, type(saved), type(initial)))
    end
  end
end

--- Writes the fields, if they have changed.
---@param state table
---@param fields string[]
---@return boolean ok
function StateFile:save(state, fields)
  if self.read_only then return true end
  for _, field in ipairs(fields) do self.saved[field] = state[field] end
  local text, message = tagged_json.encode({ format = FORMAT, version = VERSION, state = self.saved }, "")
  local ok = text
  if text and text ~= self.written then
    ok, message = file.make_folder(file.folder(self.path))
    if ok then ok, message = file.write(self.path, text, true) end
    if ok then self.written = text end
  end
  if not ok and message ~= self.complaint then
    self.log("the state was not saved: " .. message:gsub("^%.", ""))
  end
  self.complaint = message
  return not not ok
end

return state_file
