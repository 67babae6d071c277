-- luv, with a fix for a crash at exit. When the Lua state ends while a handle's close is still pending, luv
-- 1.44 frees the handle and then runs the loop over it. Such handles are held back here until the
-- loop has finished with them.
local uv = require "luv"

-- busted empties package.loaded, and loading luv a second time would replace its loop.
package.preload.luv = function() return uv end

local registry = debug.getregistry()

local anchored

--- luv anchors a handle in the registry until its close completes, so an anchored one is collected
--- only when the Lua state ends. That is also the only time when a finalizer has no caller.
local function is_anchored(handle)
  if debug.getinfo(3, "") then return false end
  if not anchored then
    anchored = {}
    for _, value in pairs(registry) do
      if type(value) == "userdata" then anchored[value] = true end
    end
  end
  return anchored[handle]
end

local function hold_back_closing_handles()
  local held, free = {}, registry.uv_timer.__gc
  local function collect(handle)
    if is_anchored(handle) and uv.is_closing(handle) then
      table.insert(held, handle)
    else
      free(handle)
    end
  end
  for name, metatable in pairs(registry) do
    local is_luv_type = type(name) == "string" and name:find("^uv_") and type(metatable) == "table"
    if is_luv_type and metatable.__gc == free then metatable.__gc = collect end
  end

  -- Finalizers run newest first, so this one comes after the handles' and before the loop's.
  return setmetatable({}, {
    __gc = function()
      if #held == 0 then return end
      uv.run("nowait")
      for _, handle in ipairs(held) do free(handle) end
    end,
  })
end

registry["perilune.loop"] = registry["perilune.loop"] or hold_back_closing_handles()

return uv
