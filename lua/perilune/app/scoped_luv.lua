-- luv as an app sees it: the same functions on the same loop, except that its handles belong to its
-- scope and its callbacks run as that scope's tasks.
local uv = require "perilune.util.loop"

local scoped_luv = {}

local registry = debug.getregistry()

--- The scope of each handle. It is kept in the registry because luv's methods are wrapped only once,
--- while busted loads this module again for each spec file.
---@type table<userdata, perilune.Scope>
local owners = registry["perilune.owners"] or setmetatable({}, { __mode = "k" })
registry["perilune.owners"] = owners

--- The child processes of scopes that have stopped.
---@type table<userdata, true>
local ended = setmetatable({}, { __mode = "k" })

-- Which of their function arguments run on another thread. Those must reach luv unwrapped.
local THREADED = { new_thread = "all", new_work = "first" }

--- The methods in a metatable, if it is that of one of luv's handle types.
local function handle_methods(metatable)
  local methods = type(metatable) == "table" and metatable.__index
  if type(methods) == "table" and methods.is_closing then return methods end
  return nil
end

local function is_handle(value)
  return type(value) == "userdata" and handle_methods(debug.getmetatable(value)) ~= nil
end

local wrap_methods

local function adopt(scope, result, ...)
  if is_handle(result) then
    wrap_methods(debug.getmetatable(result))
    owners[result] = scope
    if scope.stopped then result:close() end
  end
  return result, ...
end

local function call_for(scope, name, fn, ...)
  local arguments = table.pack(...)
  local threaded = THREADED[name]
  for index = 1, arguments.n do
    local callback = arguments[index]
    if type(callback) == "function" and threaded then
      if threaded == "first" then threaded = nil end
    elseif type(callback) == "function" then
      arguments[index] = function(...) scope:call(callback, ...) end
    end
  end
  return adopt(scope, fn(table.unpack(arguments, 1, arguments.n)))
end

--- Methods are found through the handle, not the module, so they are wrapped once for everyone, when
--- an app first makes a handle of their type.
function wrap_methods(metatable)
  if metatable.has_owners then return end
  metatable.has_owners = true
  local methods = handle_methods(metatable)
  for name, method in pairs(methods) do
    methods[name] = function(handle, ...)
      local scope = owners[handle]
      if scope then return call_for(scope, name, method, handle, ...) end
      return method(handle, ...)
    end
  end
end

--- A child must be waited for even after its scope has stopped, or it would stay a zombie.
local function spawn(scope, path, options, on_exit)
  local child, pid, code
  child, pid, code = uv.spawn(path, options, function(...)
    if on_exit and not ended[child] then scope:call(on_exit, ...) end
    if ended[child] and not uv.is_closing(child) then uv.close(child) end
    scope.children[child] = nil
  end)
  if child then scope.children[child] = true end
  return adopt(scope, child, pid, code)
end

local function walk(scope, visit)
  local open = {}
  uv.walk(function(handle)
    if owners[handle] == scope then table.insert(open, handle) end
  end)
  for _, handle in ipairs(open) do visit(handle) end
end

local function refuse_loop()
  error("Perilune runs the loop; just return, or call app:quit() to stop", 2)
end

local REPLACED = {
  spawn = spawn, walk = walk, run = refuse_loop, stop = refuse_loop, loop_close = refuse_loop,
}

---@param scope perilune.Scope
---@return table luv
function scoped_luv.luv_for(scope)
  scope.children = {}
  return setmetatable({}, {
    __index = function(luv, name)
      local member, replacement = uv[name], REPLACED[name]
      if type(member) ~= "function" then return member end
      luv[name] = function(...)
        if replacement then return replacement(scope, ...) end
        return call_for(scope, name, member, ...)
      end
      return luv[name]
    end,
  })
end

---@param scope perilune.Scope
---@return boolean
function scoped_luv.any_open(scope)
  local found = false
  walk(scope, function(handle)
    if not uv.is_closing(handle) then found = true end
  end)
  return found
end

--- Closes a scope's handles and ends its child processes.
---@param scope perilune.Scope
function scoped_luv.close_all(scope)
  walk(scope, function(handle)
    if uv.is_closing(handle) then return end
    if not scope.children[handle] then return uv.close(handle) end
    ended[handle] = true
    uv.process_kill(handle, "sigterm")
    uv.unref(handle)
  end)
end

return scoped_luv
