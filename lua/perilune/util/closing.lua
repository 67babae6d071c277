-- Runs a function when a block ends, however it ends:
--
--   local _ <close> = closing(function() port:close() end)

---@param fn function
---@return table
return function(fn) return setmetatable({}, { __close = fn }) end
