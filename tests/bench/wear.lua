-- A virtual week on every kind of model. It takes a quarter of an hour, so it runs only when named.
local models = require "perilune.core.model"
local report = require "bench.report"
local wear = require "support.wear"

local WEEK_HOURS, FIRST_DAY = 7 * 24, 24

local function row(name, firmware)
  local writes, last_hour = wear.run(name, firmware, WEEK_HOURS)
  local title = ("%s %s"):format(name, firmware or "")
  report.row { title, last_hour, "hours", at_most = FIRST_DAY, note = writes .. " writes" }
end

return function()
  local names, total = wear.distinct_models()
  report.section(("The last write in a week, %d models of %d"):format(#names, total))
  for _, name in ipairs(names) do row(name) end
  for _, firmware in ipairs { "8.2", "7.0" } do row(models.DEFAULT, firmware) end
end
