-- Where an app's state is saved when no file is named.
local file = require "perilune.util.file"
local fnv = require "perilune.util.fnv"
local state_file = require "perilune.app.state_file"
local uv = require "perilune.util.loop"

local state_path = {}

--- systemd may list several folders, with colons between them.
local function first_folder_in(variable) return (os.getenv(variable) or ""):match("^[^:]+") end

local function state_folder()
  local from_systemd = first_folder_in("STATE_DIRECTORY")
  if from_systemd then return from_systemd end
  local home = uv.os_homedir() or "."
  return (first_folder_in("XDG_STATE_HOME") or home .. "/.local/state") .. "/perilune"
end

--- The working folder by the name that the shell has for it, which may go through links.
local function working_folder()
  local real, from_shell = uv.cwd() or ".", os.getenv("PWD")
  if from_shell and from_shell:find("^/") and uv.fs_realpath(from_shell) == real then return from_shell end
  return real
end

--- An absolute path that still goes through the links that `path` does.
local function absolute(path)
  if not path:find("^/") then path = working_folder() .. "/" .. path end
  local result = ""
  for part in path:gmatch("[^/]+") do
    if part == ".." then
      result = (uv.fs_realpath(result .. "/..") or result):gsub("^/$", "")
    elseif part ~= "." then
      result = result .. "/" .. part
    end
  end
  return result
end

--- The name holds a hash of the path, so that two apps with the same name do not share a file.
local function file_name(main)
  local app = main:gsub("/main%.lua$", ""):match("[^/]*$"):gsub("%.lua$", "")
  return ("%s-%s.json"):format(app, fnv.hex32(main))
end

local function names_in(folder)
  local names, listing = {}, uv.fs_scandir(folder)
  while listing do
    local name = uv.fs_scandir_next(listing)
    if not name then break end
    table.insert(names, name)
  end
  return names
end

--- The real paths that `main` may have had before a link in it was moved: the same path through each
--- neighbour of the link's target. A deleted neighbour is known by the name of its state file.
local function earlier_paths(main, folder)
  local paths = {}
  for after in main:gmatch("[^/]+()") do
    local link, rest = main:sub(1, after - 1), main:sub(after)
    local target = uv.fs_readlink(link) and uv.fs_realpath(link)
    -- A link with the name of its target is a short cut, and does not choose among releases.
    if target and target:match("[^/]*$") ~= link:match("[^/]*$") then
      local parent = target:match("^.*/")
      local names = names_in(parent)
      for _, saved in ipairs(names_in(folder)) do
        local app = saved:match("^(.*)%-%x+%.json$")
        if app then table.insert(names, rest == "" and app .. ".lua" or app) end
      end
      for _, name in ipairs(names) do table.insert(paths, parent .. name .. rest) end
    end
  end
  return paths
end

--- A neighbour may be another app. About half of the file's fields, or more, must be this app's.
local function suits_app(path, fields)
  local saved = state_file.fields_in(path)
  local is_listed = {}
  local shared = 0
  for _, field in ipairs(fields) do is_listed[field] = true end
  for _, field in ipairs(saved) do
    if is_listed[field] then shared = shared + 1 end
  end
  return shared > 0 and shared >= #saved // 2
end

--- The newest state file of an earlier release that no link leads to.
local function earlier_state(main, folder, fields)
  local is_followed = {}
  for _, name in ipairs(names_in(folder)) do
    local target = uv.fs_readlink(folder .. "/" .. name)
    if target then is_followed[target] = true end
  end
  local newest, newest_time = nil, -math.huge
  for _, earlier in ipairs(earlier_paths(main, folder)) do
    local name = file_name(earlier)
    local path = folder .. "/" .. name
    local found = not is_followed[name] and uv.fs_lstat(path)
    if found and found.type == "file" and suits_app(path, fields) then
      local time = found.mtime.sec + found.mtime.nsec / 1e9
      if time > newest_time then newest, newest_time = path, time end
    end
  end
  return newest
end

local function copy(from, to)
  local bytes = file.read(from)
  return bytes and file.write(to, bytes, true)
end

--- The state file is named for the app's real path. If the app was started through a link such as
--- `current`, this also makes a link to that file, named for the path as given. So the state is still
--- found when `current` leads to a new release. If `current` moved before there was such a link, the
--- state is copied from the release that ran last.
---@param main string the app's main file
---@param fields string[] its `persist`
---@param log fun(line: string)
---@return string
function state_path.find(main, fields, log)
  local folder = state_folder()
  local real_name = file_name(uv.fs_realpath(main) or main)
  local given_name = file_name(absolute(main))
  local path = folder .. "/" .. given_name
  if given_name == real_name or uv.fs_lstat(path) then return path end

  local real_path = folder .. "/" .. real_name
  local earlier = not uv.fs_lstat(real_path) and earlier_state(absolute(main), folder, fields)
  if earlier then
    log(("this release has no saved state yet, so it starts with that in %s"):format(earlier))
    -- On a full disk the earlier file serves, and the next start tries again.
    if not copy(earlier, real_path) then return earlier end
  end
  if file.make_folder(folder) and uv.fs_symlink(real_name, path) then return path end
  return real_path
end

return state_path
