-- A method for every command in the table.
local models = require "perilune.core.model"
local replies = require "perilune.display.replies"
local task = require "perilune.util.task"

local commands = {}

local TRANSFER_TRIES = 3
local MOST_BACKLOG = 256 * 1024

---@type table<string, string> the kind of file that each upload stores
local upload_kinds = {}
for kind in pairs(models.file_kinds) do upload_kinds["upload_" .. kind] = kind end

local function check_open(display, name)
  if type(display) ~= "table" or not display.link then
    error(("%s: call it with a colon, as display:%s(...)"):format(name, name), 3)
  end
end

-- Raises a wrong argument at the caller's line.
local function encode(display, name, ...)
  local ok, bytes = pcall(display.model.encode, display.model, name, ...)
  if not ok then error(bytes, 3) end
  return bytes
end

local function observed(display, name, ...)
  display.link:notify("reply", name, ...)
  return ...
end

local function conclude(display, name, outcome, data)
  if outcome ~= "done" then return nil, ("%s: %s"):format(name, data) end
  if not replies[name] then return true end
  return observed(display, name, replies[name](data, display))
end

--- Queues bytes that have no reply. A caller far ahead of the wire is made to wait, if it can.
---@param display perilune.Display
---@param bytes string
---@return true?, string?
function commands.post(display, bytes)
  if display.link.core:backlog() < MOST_BACKLOG then return display.link:submit(bytes) end
  if not task.can_wait(display.clock) then
    return nil, "too much is queued for the display; wait for it with display:flush()"
  end
  local outcome, reason = display.link:await(bytes, {})
  if outcome == "done" then return true end
  return nil, reason
end

local function plain(name)
  return function(display, ...)
    check_open(display, name)
    return commands.post(display, (encode(display, name, ...)))
  end
end

local function answered(name)
  return function(display, ...)
    check_open(display, name)
    return conclude(display, name, display.link:await(encode(display, name, ...), {}))
  end
end

local function baud_change(name)
  return function(display, ...)
    check_open(display, name)
    local bytes = encode(display, name, ...)
    local transport = display.link.transport
    if not transport.set_baud then
      return nil, ("%s: the rate cannot be changed through %s"):format(name, transport.name)
    end
    return conclude(display, name, display.link:await(bytes, {}))
  end
end

-- Legacy firmware may announce a wrong size, so the directory's is used.
local function listed_size(display, bytes)
  local call = display.model:decode(bytes)[1]
  local entries, problem = display:get_filesystem_directory()
  for _, entry in ipairs(entries or {}) do
    if models.file_kinds[entry.kind] == call[1] and entry.id == call[2] then return entry.size end
  end
  return nil, problem or "download_file: the display has no such file"
end

-- The bytes that remove what a broken upload may have left.
local function cleanup_bytes(display, name, id, kind)
  if name ~= "xmodem_upload_file" then kind = upload_kinds[name] end
  return kind and display.model:encode("delete_file", kind, id)
end

-- A transfer takes one argument more than its command: a function that is told of progress.
local function transfer(name)
  return function(display, ...)
    check_open(display, name)
    local arguments = table.pack(...)
    local order = {}
    if type(arguments[arguments.n]) == "function" then
      order.progress = arguments[arguments.n]
      arguments.n = arguments.n - 1
    end
    local bytes = encode(display, name, table.unpack(arguments, 1, arguments.n))
    if name:find "upload" then bytes = bytes .. arguments[arguments.n] end
    if name == "download_file" and display.model.legacy then
      local size, problem = listed_size(display, bytes)
      if not size then return nil, problem end
      order.download_size = size
    end

    local model = display.model
    local undo = cleanup_bytes(display, name, ...)
    local abandonments = display.link.abandonments
    local outcome, data
    for _ = 1, TRANSFER_TRIES do
      outcome, data = display.link:await(bytes, order)
      if outcome ~= "broken" then break end
      -- Another display may be there now, whose files are not ours to delete.
      if display.link:await("", {}) ~= "done" or display.model ~= model then break end
      if undo then display.link:await(undo, {}) end
      if display.link.abandonments ~= abandonments then break end
    end
    return conclude(display, name, outcome, data)
  end
end

local waits = { reset = true, set_i2c_address = true }

--- Adds the methods to a class.
---@param class table
function commands.define(class)
  for _, name in ipairs(models.command_names) do
    if name:find "upload_" or name:find "download_" then
      class[name] = transfer(name)
    elseif name:find "baud" then
      class[name] = baud_change(name)
    elseif replies[name] or waits[name] then
      class[name] = answered(name)
    else
      class[name] = plain(name)
    end
  end
end

return commands
