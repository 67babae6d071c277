-- The files on a graphic display, by the best transfer that its firmware has.
local replies = require "perilune.display.replies"

local files = {}

---@alias perilune.Progress fun(moved: integer, total: integer)
---@alias perilune.ListedFile { kind: perilune.FileKind, id: integer, size: integer }

local MUTE = "the display answers nothing, so its files are out of reach"

local MOST_READS = 4

local function no_progress() end

---@param display perilune.Display
---@return perilune.ListedFile[]?, string?
function files.list(display)
  if not display.link:is_answered() then return nil, MUTE end
  return display:get_filesystem_directory()
end

---@param display perilune.Display
---@return integer? bytes
---@return string? message
function files.free(display) return display:get_filesystem_space() end

---@param display perilune.Display
---@param kind perilune.FileKind
---@param id integer
---@param on_progress? perilune.Progress
---@return string?, string?
function files.get(display, kind, id, on_progress)
  if display.model:has("xmodem_download_file") then
    return display:xmodem_download_file(id, kind, on_progress or no_progress)
  end
  return display:download_file(kind, id, on_progress or no_progress)
end

local function download(display, command, order)
  local outcome, reply = display.link:await(command, order)
  if outcome ~= "done" then return nil, reply end
  return replies.download_file(reply)
end

--- As `get`, for a file whose size is certain. Without XModem that is quicker: legacy firmware need not be
--- asked for its directory, and input that comes just ahead of the file cannot garble the size.
---@param display perilune.Display
---@param kind perilune.FileKind
---@param id integer
---@param size integer
---@return string?, string?
function files.get_sized(display, kind, id, size)
  if display.model:has("xmodem_download_file") then return files.get(display, kind, id) end
  return download(display, display.model:encode("download_file", kind, id), { download_size = size })
end

--- Whether a download can be called off halfway.
---@param model perilune.Model
---@return boolean
function files.can_give_way(model) return model:has("xmodem_download_file") end

--- As `get`, but it fails as soon as a key or a touch is reported. Only for a model that `can_give_way`.
---@param display perilune.Display
---@param kind perilune.FileKind
---@param id integer
---@return string?, string?
function files.get_giving_way(display, kind, id)
  return download(display, display.model:encode("xmodem_download_file", id, kind), { gives_way = true })
end

--- Reads a file until it is valid, or twice the same. Older firmware has no check of its own, and
--- noise on the line must not pass for a changed file.
---@param get fun(): string?, string? reads it once
---@param kind perilune.FileKind
---@param id integer
---@param is_valid fun(bytes: string): any
---@return string?, string?
function files.get_checked(get, kind, id, is_valid)
  local before
  for _ = 1, MOST_READS do
    local bytes, problem = get()
    if not bytes or bytes == before or is_valid(bytes) then return bytes, problem end
    before = bytes
  end
  return nil, ("%s %d reads differently each time; check the cable"):format(kind, id)
end

-- The link ends an order that saves only once the display has answered after it.
local function confirmed(display, bytes)
  local outcome, reason = display.link:await(bytes, {})
  if outcome == "done" then return true end
  return nil, reason
end

--- It is no error if there is no such file.
---@param display perilune.Display
---@param kind perilune.FileKind
---@param id integer
---@return true?, string?
function files.remove(display, kind, id)
  return confirmed(display, display.model:encode("delete_file", kind, id))
end

local function upload_command(model, kind, id, bytes)
  if model:has("xmodem_upload_file") then return "xmodem_upload_file", { id, kind, bytes } end
  return "upload_" .. kind, { id, bytes }
end

--- Stores a file under an id that is known to be free, and so deletes nothing first.
---@param display perilune.Display
---@param kind perilune.FileKind
---@param id integer
---@param bytes string
---@param on_progress? perilune.Progress
---@return true?, string?
function files.create(display, kind, id, bytes, on_progress)
  if not display.link:is_answered() then return nil, MUTE end
  local name, arguments = upload_command(display.model, kind, id, bytes)
  arguments[#arguments + 1] = on_progress
  return display[name](display, table.unpack(arguments))
end

--- Stores a file in place of any with that kind and id. After a failure the id is left empty, as
--- far as the display can still be reached.
---@param display perilune.Display
---@param kind perilune.FileKind
---@param id integer
---@param bytes string
---@param on_progress? perilune.Progress
---@return true?, string?
function files.put(display, kind, id, bytes, on_progress)
  local name, arguments = upload_command(display.model, kind, id, bytes)
  display.model:encode(name, table.unpack(arguments)) -- a wrong argument must not cost the old file
  if not display.link:is_answered() then return nil, MUTE end
  local removed, problem = files.remove(display, kind, id)
  if not removed then return nil, problem end
  return files.create(display, kind, id, bytes, on_progress)
end

--- The display ignores this if the new place is taken.
---@param display perilune.Display
---@param kind perilune.FileKind
---@param id integer
---@param new_kind perilune.FileKind
---@param new_id integer
---@return true?, string?
function files.move(display, kind, id, new_kind, new_id)
  return confirmed(display, display.model:encode("move_file", kind, id, new_kind, new_id))
end

return files
