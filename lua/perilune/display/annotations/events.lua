---@meta
-- For editors: what a display's listeners are given.

---@class perilune.KeyEvent
---@field name string
---@field code integer
---@field action "press"|"repeat"|"release"
---@field lost? true the release never came, so the gesture is cancelled
---@field more? boolean from `poll_key`: another key is waiting

---@class perilune.TouchEvent
---@field x integer
---@field y integer
---@field action "press"|"drag"|"release"
---@field lost? true the release never came, so the gesture is cancelled

---@class perilune.RegionEvent
---@field id? integer none for a miss
---@field code integer
---@field action "press"|"drag"|"release"|"miss"

---@class perilune.Display
local Display = {}

--- Calls `fn`, as a task, with each event of that name.
---@param name "reset"|"connect"
---@param fn fun()
---@return function cancel
---@overload fun(self, name: "key", fn: fun(event: perilune.KeyEvent)): function
---@overload fun(self, name: "touch", fn: fun(event: perilune.TouchEvent)): function
---@overload fun(self, name: "region", fn: fun(event: perilune.RegionEvent)): function
---@overload fun(self, name: "slider", fn: fun(event: { id: integer, x: integer, y: integer })): function
---@overload fun(self, name: "calibration", fn: fun(event: { ok: boolean })): function
---@overload fun(self, name: "one_wire", fn: fun(event: { payload: string, more: boolean })): function
---@overload fun(self, name: "byte", fn: fun(event: { code: integer })): function
---@overload fun(self, name: "disconnect", fn: fun(event: { reason: string })): function
function Display:on(name, fn) end
