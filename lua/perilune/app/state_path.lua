-- Where an app's state is saved when no file is named.
local file = require "perilune.util.file"
local fnv = require "perilune.util.fnv"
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

--- The state file is named for the app's real path. If the app was started through a link such as
--- `current`, this also makes a link to that file, named for the path as given. So the state is still
--- found when `current` leads to a new release.
---@param main string the app's main file
---@return string
function state_path.find(main)
  local folder = state_folder()
  local real_name = file_name(uv.fs_realpath(main) or main)
  local given_name = file_name(absolute(main))
  local path = folder .. "/" .. given_name
  if given_name == real_name or uv.fs_lstat(path) then return path end
  if file.make_folder(folder) and uv.fs_symlink(real_name, path) then return path end
  return folder .. "/" .. real_name
end

return state_path
