-- The benchmark's table, printed a row at a time.
local report = {}

local LINE = "%-48s %8s %-8s %-8s %-6s %s"

local met, missed = 0, 0

local function print_line(...) print((LINE:format(...):gsub("%s+$", ""))) end

--- Three figures, or all of a large number's whole ones.
local function number(value) return (value >= 100 and "%.0f" or "%.3g"):format(value) end

function report.section(title)
  print()
  print_line(title, "Measured", "", "Target", "", "")
  print(("-"):rep(100))
end

--- `row` holds the name, the value and its unit, and may have `at_most` or `at_least`, and a `note`.
function report.row(row)
  local name, value, unit = table.unpack(row)
  local target, verdict = "", ""
  if row.at_most or row.at_least then
    local good = value <= (row.at_most or value) and value >= (row.at_least or value)
    target = (row.at_most and "<= " or ">= ") .. number(row.at_most or row.at_least)
    verdict = good and "met" or "MISSED"
    if good then met = met + 1 else missed = missed + 1 end
  end
  print_line(name, number(value), unit, target, verdict, row.note or "")
end

--- The median and the greatest.
function report.spread(values)
  local sorted = table.move(values, 1, #values, 1, {})
  table.sort(sorted)
  return sorted[(#sorted + 1) // 2], sorted[#sorted]
end

--- A row for the median of several times, which it returns.
function report.times(name, times, at_most)
  local median, worst = report.spread(times)
  local note = ("median of %d; worst %s"):format(#times, number(worst))
  report.row { name, median, "ms", at_most = at_most, note = note }
  return median
end

function report.summary() print(("\n%d targets met, %d missed"):format(met, missed)) end

return report
