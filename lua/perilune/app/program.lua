-- One loading of an app's files. Each has its own globals and modules, so a reload starts clean.
local assets = require "perilune.ui.assets"
local closing = require "perilune.util.closing"
local definition = require "perilune.app.definition"
local file = require "perilune.util.file"
local text_file = require "perilune.util.text_file"
local uv = require "perilune.util.loop"

local program = {}

---@class perilune.Program
---@field path string the main file
---@field folder string
---@field globals table
---@field modules table<string, any> the app's own, by name
---@field files table<string, "code"|"asset"> every path that it has read, or looked for
---@field sources table<string, string> its Lua files, as they were read
---@field opens_handles? boolean whether loading it left luv handles open
---@field private listener { on_new_file: fun(path: string)? } shared, as `files` is, with a later loading
---@field assets perilune.Assets
---@field definition perilune.AppDefinition once it has run
local Program = {}
Program.__index = Program

--- The main file of APP, which is a Lua file or a folder with main.lua.
---@param app string
---@return string? path
---@return string? message
function program.locate(app)
  local found = uv.fs_stat(app)
  if not found then
    return nil, ("there is no app at %s; give a .lua file, or a folder with main.lua"):format(app)
  elseif found.type ~= "directory" then
    return app
  end
  local main = app:gsub("/+$", "") .. "/main.lua"
  if uv.fs_stat(main) then return main end
  return nil, ("the folder %s has no main.lua"):format(app)
end

function Program:note(path, kind)
  if self.files[path] then return end
  self.files[path] = kind
  if self.listener.on_new_file then self.listener.on_new_file(path) end
end

--- Has `fn` called for each file that the program uses from now on. It replaces any earlier function.
---@param fn fun(path: string)
function Program:on_new_file(fn) self.listener.on_new_file = fn end

local function read_source(path)
  local bytes, message = file.read(path)
  if not bytes then return nil, message end
  return text_file.to_utf8(bytes, path)
end

--- Whether a Lua file is not as it was loaded. One that failed to load counts as changed, if it exists.
---@param path string
---@return boolean
function Program:has_changed(path)
  if not self.sources[path] then return uv.fs_stat(path) ~= nil end
  return read_source(path) ~= self.sources[path]
end

--- Whether any of its Lua files has changed since it was read.
---@return boolean
function Program:is_stale()
  for path in pairs(self.sources) do
    if self:has_changed(path) then return true end
  end
  return false
end

local function or_raise(result, message)
  if not result then error(message, 0) end
  return result
end

local function compile(text, path, globals)
  local without_shebang = text:gsub("^#", "--")
  local chunk, message = load(without_shebang, "@" .. path, "t", globals)
  if chunk then return chunk end
  -- Lua names only the first byte of such a character, which may be invisible in an editor.
  local byte = tonumber(message:match("near '<\\(%d+)>'$") or 0)
  if byte >= 128 then
    message = message .. "; outside strings and comments Lua takes only ASCII, so look for a no-break "
      .. "space or a curly quote"
  end
  error(message, 0)
end

function Program:run_file(path, ...)
  self:note(path, "code")
  local text = self.sources[path] or or_raise(read_source(path))
  if text:find("^\27") then error(path .. ":1: it begins with an escape byte, so it is not Lua source", 0) end
  local chunk = compile(text, path, self.globals)
  self.sources[path] = text
  return chunk(...)
end

function Program:find_module(name)
  local stem = self.folder .. "/" .. name:gsub("%.", "/")
  for _, path in ipairs { stem .. ".lua", stem .. "/init.lua" } do
    self:note(path, "code")
    if self.sources[path] or uv.fs_stat(path) then return path end
  end
  if package.loaded[name] ~= nil then return nil end
  return (package.searchpath(name, package.path))
end

local LOADING = {}

function Program:require(name)
  if type(name) ~= "string" then error("require takes a module's name", 3) end
  local modules = self.modules
  if modules[name] == LOADING then error(("module '%s' requires itself"):format(name), 3) end
  if modules[name] ~= nil then return modules[name] end
  if name == "perilune" or name:find("^perilune%.") then return require(name) end

  local path = self:find_module(name)
  if path then
    modules[name] = LOADING
    local _ <close> = closing(function()
      if modules[name] == LOADING then modules[name] = nil end
    end)
    modules[name] = self:run_file(path, name, path) or true
    return modules[name]
  end
  local ok, module = pcall(require, name)
  if ok then return module end
  if not tostring(module):find("not found:") then error(module, 0) end
  error(("there is no module '%s'; put %s.lua beside the app"):format(name, (name:gsub("%.", "/"))), 3)
end

local function read_asset(self, name)
  local path = name:find("^/") and name or self.folder .. "/" .. name
  self:note(path, "asset")
  return file.read(path)
end

--- Prepares to load an app.
---@param path string its main file
---@param modules table<string, any> replacements for modules, such as luv
---@param earlier? perilune.Program takes the files as this one read them, not as they are now
---@return perilune.Program
function program.new(path, modules, earlier)
  local self = setmetatable({ path = path, folder = file.folder(path), files = {}, sources = {} }, Program)
  self.listener = {}
  self.modules = modules
  self.globals = setmetatable({}, { __index = _G })
  self.globals._G = self.globals
  function self.globals.require(name) return (self:require(name)) end
  if earlier then
    self.files = earlier.files
    self.sources = earlier.sources
    self.listener = earlier.listener
    self.assets = earlier.assets
  else
    self.assets = assets.new(function(name) return read_asset(self, name) end)
  end
  return self
end

--- The program of an app that was built in Lua, and so has no files to load or reload.
---@param app perilune.AppDefinition
---@return perilune.Program
function program.of_definition(app)
  local self = program.new("./main.lua", {})
  self.definition = app
  return self
end

--- Runs the main file. Raises what it raises.
function Program:run()
  local result = self:run_file(self.path)
  if not definition.is_app(result) then
    error(self.path .. ": an app must end with `return ui.app { ... }`", 0)
  end
  self.definition = result
end

return program
