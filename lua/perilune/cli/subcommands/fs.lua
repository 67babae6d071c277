-- perilune fs: the files on a display.
local backup = require "perilune.display.storage.backup"
local connect = require "perilune.cli.connect"
local file = require "perilune.util.file"
local files = require "perilune.display.storage.files"
local models = require "perilune.core.model"
local options = require "perilune.cli.options"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"
local store = require "perilune.display.storage.store"
local uv = require "perilune.util.loop"

local command, actions = {}, {}
local check = report.check

local OWNERS = { manifest = "  Perilune's manifest", assets = "  live runs", deployed = "  the deployed app" }

local function as_kind(word)
  if models.file_kinds[word] then return word end
  local hint = require("perilune.util.spelling").suggest(word, models.file_kinds)
  return nil, ("there is no kind of file '%s'%s"):format(word, hint)
end

local function add_place(parser, prefix)
  parser:argument(prefix .. "kind", "font, bitmap, script, nine_slice, animation, bitmap_mask or "
    .. "nine_slice_mask."):argname(prefix:upper() .. "KIND"):convert(as_kind)
  parser:argument(prefix .. "id", "The file's number."):argname(prefix:upper() .. "ID")
    :convert(options.integer("the id", 0, models.HIGHEST_FILE_ID))
end

---@param parser table
function command.configure(parser)
  parser:command_target("action")
  connect.add_options(parser)
  parser:flag("--yes", "Erase or replace files without asking.")
  parser:command("ls", "List the files: kind, id, bytes, and which are Perilune's.")
  parser:command("df", "Show how much room there is.")
  local get = parser:command("get", "Copy a file from the display.")
  local put = parser:command("put", "Copy a file to the display; see also perilune convert.")
  local mv = parser:command("mv", "Give a file another kind or id.")
  local rm = parser:command("rm", "Erase a file.")
  local save = parser:command("backup", "Copy every file from the display.")
  local restore = parser:command("restore", "Replace every file on the display from a backup.")
  for _, action in ipairs { get, put, mv, rm } do add_place(action, "") end
  add_place(mv, "new_")
  for _, action in ipairs { get, put, save, restore } do
    action:argument("file", "The file on this machine."):argname("FILE")
  end
  for _, action in ipairs { save, restore } do
    action:flag("--image", "FILE is an image of the whole flash, as the vendor's tools use.")
  end
end

local function confirm(args, format, ...)
  if args.yes then return end
  local warning = format:format(...)
  if uv.guess_handle(0) ~= "tty" then report.fail("%s; add --yes to go ahead", warning) end
  io.stderr:write(printable(warning), ". Go ahead? [y/N] ")
  local answer = (io.read() or ""):lower()
  if answer ~= "y" and answer ~= "yes" then report.fail("nothing was changed") end
end

local function find(display, kind, id)
  for _, entry in ipairs(check(files.list(display))) do
    if entry.kind == kind and entry.id == id then return entry end
  end
end

local function find_or_fail(display, kind, id)
  return find(display, kind, id)
    or report.fail("the display has no %s %d; `perilune fs ls` lists its files", kind, id)
end

-- Fails unless this firmware could hold such a file at all.
local function check_storable(model, kind, id, bytes)
  local ok, problem = pcall(model.encode, model, "upload_" .. kind, id, bytes)
  if not ok then report.fail("%s %d cannot be stored: %s", kind, id, problem) end
end

local function check_gone(display, kind, id)
  if find(display, kind, id) then
    report.fail("the display kept %s %d; its files may be locked", kind, id)
  end
end

-- Only XModem has a check of its own. Without it a file is read until it is twice the same.
local function download(display, entry, progress)
  local function is_checked() return display.model:has("xmodem_download_file") end
  local furthest = 0 -- the bar stands still while it is read again
  local function on_progress(moved, total)
    if moved > furthest then progress(moved, total) end
    furthest = math.max(furthest, moved)
  end
  local function get() return files.get(display, entry.kind, entry.id, on_progress) end
  return check(files.get_checked(get, entry.kind, entry.id, is_checked))
end

-- A transfer can take minutes, so this is found out first.
local function check_writable(path)
  local folder = file.folder(path)
  if not (uv.fs_access(path, "W") or uv.fs_access(folder, "W")) then
    report.fail("cannot write %s: the folder %s is missing or read-only", path, folder)
  end
end

function actions.ls(display)
  local entries, ours = check(files.list(display)), store.open(display)
  for _, entry in ipairs(entries) do
    local owner = ours and OWNERS[ours:section_of(entry.kind, entry.id)] or ""
    print(("%-16s %4d %7d%s"):format(entry.kind, entry.id, entry.size, owner))
  end
end

function actions.df(display)
  local free, size = check(files.free(display)), display.model.storage
  print(("%d bytes: %d used, %d free"):format(size, size - free, free))
end

function actions.get(display, args)
  check_writable(args.file)
  local entry = find_or_fail(display, args.kind, args.id)
  local progress = report.progress(("reading %s %d"):format(args.kind, args.id))
  check(file.write(args.file, (download(display, entry, progress))))
end

function actions.put(display, args)
  local kind = args.kind
  local id = args.id
  local bytes = check(file.read(args.file))
  check_storable(display.model, kind, id, bytes)
  local can_list = not display.link.transport.polled -- I2C cannot read the directory
  local old = can_list and find(display, kind, id)
  local room = check(files.free(display)) + store.footprint(display.model, old and old.size or 0)
  if #bytes > room then
    report.fail("%s is %d bytes and there is room for %d; make room with `perilune fs rm`",
      args.file, #bytes, room)
  end
  if old then confirm(args, "this replaces %s %d on the display", kind, id) end
  if not can_list then confirm(args, "this replaces %s %d, if the display has one", kind, id) end
  check(files.put(display, kind, id, bytes, report.progress(("writing %s %d"):format(kind, id))))
end

function actions.mv(display, args)
  find_or_fail(display, args.kind, args.id)
  check_storable(display.model, args.new_kind, args.new_id, "\0")
  if find(display, args.new_kind, args.new_id) then
    report.fail("the display already has %s %d; remove that first", args.new_kind, args.new_id)
  end
  check(files.move(display, args.kind, args.id, args.new_kind, args.new_id))
  check_gone(display, args.kind, args.id)
end

function actions.rm(display, args)
  find_or_fail(display, args.kind, args.id)
  confirm(args, "this erases %s %d from the display", args.kind, args.id)
  check(files.remove(display, args.kind, args.id))
  check_gone(display, args.kind, args.id)
end

-- Calls `move` with each entry and a function for its share of one progress bar.
local function move_all(title, entries, move)
  local show = report.progress(title)
  local total = 0
  local before = 0
  for _, entry in ipairs(entries) do total = total + entry.size end
  for _, entry in ipairs(entries) do
    move(entry, function(moved) show(before + moved, total) end)
    before = before + entry.size
  end
end

function actions.backup(display, args)
  check_writable(args.file)
  if args.image then
    local fast = display.model:has("xmodem_download_filesystem")
    local read = fast and display.xmodem_download_filesystem or display.download_filesystem
    return check(file.write(args.file, check(read(display, report.progress "reading")), true))
  end
  local entries = check(files.list(display))
  move_all("reading", entries, function(entry, progress)
    if not models.file_kinds[entry.kind] then
      report.fail("the display lists a file of unknown kind; back it up with --image")
    end
    entry.bytes = download(display, entry, progress)
  end)
  check(file.write(args.file, backup.encode(display.model, entries), true))
  print(("Saved %d files."):format(#entries))
end

local function restore_image(display, args, image)
  if #image ~= display.model.storage then
    report.fail("%s is %d bytes, but an image for this display is %d", args.file, #image,
      display.model.storage)
  end
  confirm(args, "this replaces every file on the display")
  local fast = display.model:has("xmodem_upload_filesystem")
  local upload = fast and display.xmodem_upload_filesystem or display.upload_filesystem
  check(upload(display, image, report.progress "writing"))
  print("Restored the image. Cycle the display's power before using it.")
end

-- Script 0 starts the rest, so it must never be there without them.
local function is_boot_script(entry) return entry.kind == "script" and entry.id == 0 end

local function move_boot_script(entries, place)
  for index, entry in ipairs(entries) do
    if is_boot_script(entry) then
      return table.insert(entries, place, table.remove(entries, index))
    end
  end
end

local function check_room(display, args, present, entries)
  local model, room = display.model, check(files.free(display))
  for _, entry in ipairs(present) do room = room + store.footprint(model, entry.size) end
  for _, entry in ipairs(entries) do room = room - store.footprint(model, entry.size) end
  if room < 0 then report.fail("%s is %d bytes too large for this display", args.file, -room) end
  if #entries > store.most_files(model) then
    report.fail("%s has %d files, and this display holds %d", args.file, #entries, store.most_files(model))
  end
end

function actions.restore(display, args)
  local bytes = check(file.read(args.file))
  if args.image then return restore_image(display, args, bytes) end
  local entries, problem = backup.decode(bytes)
  if not entries then report.fail("%s %s", args.file, problem) end
  local present, boots = check(files.list(display)), false
  for _, entry in ipairs(entries) do
    check_storable(display.model, entry.kind, entry.id, entry.bytes)
    entry.size = #entry.bytes
    boots = boots or is_boot_script(entry)
  end
  check_room(display, args, present, entries)
  if boots and backup.source(bytes) ~= tostring(display.model) then
    report.log("%s is from a %s, and its scripts may not work on this %s", args.file, backup.source(bytes),
      tostring(display.model))
  end
  if #present > 0 then confirm(args, "this erases the %d files on the display", #present) end

  move_boot_script(present, 1)
  move_boot_script(entries, #entries)
  for _, entry in ipairs(present) do check(files.remove(display, entry.kind, entry.id)) end
  move_all("writing", entries, function(entry, progress)
    check(files.put(display, entry.kind, entry.id, entry.bytes, progress))
  end)
  print(("Restored %d files."):format(#entries))
  if boots then print("Cycle the display's power to start its script 0.") end
end

---@param args table
function command.run(args)
  local display <close> = connect.open_or_warn(args)
  if display.model.storage == 0 then report.fail("a %s stores no files", display.model.name) end
  actions[args.action](display, args)
end

return command
