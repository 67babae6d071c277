-- perilune new: a small app with a spec and editor settings, copied from perilune/cli/starter.
local file = require "perilune.util.file"
local origin = require "perilune.util.origin"
local report = require "perilune.cli.report"
local tagged_json = require "perilune.util.tagged_json"
local uv = require "perilune.util.loop"

local command = {}

local BUSTED = [[
return {
  default = {
    -- Plain `busted` may start another Lua, which then hands over to this one.
    lua = "lua5.4",
%s  },
}
]]

---@param parser table
function command.configure(parser)
  parser:argument("name", "The folder to make. One that is there already must be empty.")
    :argname("NAME")
end

--- The folders that hold this Perilune's Lua and C modules.
local function homes()
  local library = assert(package.searchpath("perilune", package.cpath))
  return file.folder(uv.fs_realpath(origin.HOME:sub(2))), file.folder(uv.fs_realpath(library))
end

--- Paths are written down only when Lua would not look there, so that the app can be shared.
local function busted_settings(lua_home, c_home)
  if lua_home == "/usr/share/lua/5.4" or lua_home == "/usr/local/share/lua/5.4" then
    return BUSTED:format("")
  end
  return BUSTED:format(("    lpath = %q,\n    cpath = %q,\n"):format(
    ("%s/?.lua;%s/?/init.lua"):format(lua_home, lua_home), c_home .. "/?.so"))
end

--- In a checkout the generated annotations are in build/, so the editor needs that folder too.
local function editor_settings(lua_home, c_home)
  local settings = assert(tagged_json.encode({
    ["runtime.version"] = "Lua 5.4",
    ["workspace.library"] = { lua_home, (uv.fs_realpath(c_home .. "/../annotations")) },
    ["diagnostics.globals"] = { "describe", "it", "before_each", "after_each" },
  }, ""))
  return (settings:gsub("\\/", "/"))
end

local function is_free(folder)
  local listing = uv.fs_scandir(folder)
  return not uv.fs_lstat(folder) or listing and not uv.fs_scandir_next(listing)
end

local function for_shell(word)
  return word:find("[^%w_./+-]") and "'" .. word:gsub("'", [['\'']]) .. "'" or word
end

---@param args table
function command.run(args)
  local folder = args.name
  if folder == "" then report.usage("NAME is empty; give the app's folder") end
  if not is_free(folder) then
    report.fail("%s is there already, and is not an empty folder; choose another name", folder)
  end
  local lua_home, c_home = homes()
  local files = {
    [".busted"] = busted_settings(lua_home, c_home),
    [".luarc.json"] = editor_settings(lua_home, c_home),
  }
  for _, name in ipairs { "main.lua", "spec/app_spec.lua" } do
    files[name] = report.check(file.read(lua_home .. "/perilune/cli/starter/" .. name))
  end
  report.check(file.make_folder(folder .. "/spec"))
  for name, bytes in pairs(files) do report.check(file.write(folder .. "/" .. name, bytes)) end

  local program = file.folder(uv.exepath()) == file.folder(c_home) and uv.exepath() or "perilune"
  report.log("Made %s. Next:\n\n  cd %s\n  %s run .    # and edit main.lua while it runs\n  busted"
    .. "    # runs the spec; it is in the package lua-busted", folder, for_shell(folder), for_shell(program))
end

return command
