-- What long lists cost: bytes as they scroll, and processor time for a key at 100 and 100,000 rows.
local apps = require "support.apps"
local report = require "bench.report"
local workloads = require "support.list_workloads"

local SHORT, LONG = 100, 100000
local ROUNDS, KEYS_EACH_WAY = 7, 60

-- Timing on a shared machine varies by about this much from run to run.
local NOISE = 1.1

local APP = [[
  return ui.app {
    state = {},
    on_start = function(state)
      local rows = {}
      for n = 1, %d do rows[n] = %s end
      state.rows = %s
    end,
    screens = { only = function(state) return ui.screen { title = "List", state.rows and %s } end },
  }
]]

local LINE = '("%06d backup finished"):format(n)'
local LISTS = {
  { name = "text from a list", row = LINE, widget = "ui.text { state.rows }" },
  {
    name = "text from a string", row = LINE, rows = 'table.concat(rows, "\\n")',
    widget = "ui.text { state.rows }",
  },
  {
    name = "table", row = '{ ("sd%06d"):format(n), "4.0T" }',
    widget = 'ui.table { columns = { "Disk", "Size" }, rows = state.rows, on_select = print }',
  },
  { name = "menu", row = LINE, widget = "ui.menu { items = state.rows }" },
}

local function launch(list, count)
  return apps.launch(APP:format(count, list.row, list.rows or "rows", list.widget), { model = apps.KEYS })
end

--- Milliseconds of processor time for each key, including the emulator's share.
local function time_keys(panel)
  local start = os.clock()
  for _, key in ipairs { "down", "up" } do
    for _ = 1, KEYS_EACH_WAY do panel:press(key) end
  end
  return (os.clock() - start) * 1000 / (2 * KEYS_EACH_WAY)
end

--- Each length is timed with the other closed, so that the collector sees only its heap.
local function time_list(list, count)
  local panel <close> = launch(list, count)
  local before = panel:art()
  assert(panel:press("down", "down", "down", "down", "down"):art() ~= before, "the list did not move")
  collectgarbage()
  return time_keys(panel)
end

--- The two lengths take turns, so that a change in the machine's speed affects both.
local function median_times(list)
  local short, long = {}, {}
  for round = 1, ROUNDS do
    short[round] = time_list(list, SHORT)
    long[round] = time_list(list, LONG)
  end
  return (report.spread(short)), (report.spread(long))
end

return function()
  report.section("Bytes of texts and tables, the worst case of each")
  for _, work in ipairs(workloads) do
    report.row { work.name, work.count(), "bytes", at_most = work.target }
  end

  report.section("A key at 100,000 rows against 100 rows")
  for _, list in ipairs(LISTS) do
    local short, long = median_times(list)
    report.row {
      "A " .. list.name, long / short, "times", at_most = NOISE,
      note = ("%.2f ms against %.2f ms"):format(long, short),
    }
  end
end
