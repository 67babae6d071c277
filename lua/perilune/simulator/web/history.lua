-- The newest entries of an endless list, for readers who each keep their own place in it.
local history = {}

---@class perilune.web.History
---@field count integer how many there have ever been
---@field private size integer
local History = {}
History.__index = History

---@param size integer how many to keep
---@return perilune.web.History
function history.new(size) return setmetatable({ size = size, count = 0 }, History) end

---@param entry any
function History:add(entry)
  self[self.count % self.size + 1] = entry
  self.count = self.count + 1
end

--- The entries that a reader has not had, oldest first. `seen` is how many there were when it last read.
---@param seen integer
---@return any[]
function History:since(seen)
  local entries = {}
  for place = math.max(seen, self.count - self.size), self.count - 1 do
    table.insert(entries, self[place % self.size + 1])
  end
  return entries
end

return history
