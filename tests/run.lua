-- Runs every suite, plain and sanitized, a few at a time, and adds up their TAP reports.
local uv = require "luv"

local FUZZ_FLAGS = "-seed=1 -runs=20000 -max_total_time=10 -artifact_prefix=build/fuzz/"

local function matching(pattern)
  local listing <close> = io.popen("ls -d " .. pattern .. " 2>/dev/null")
  local paths = {}
  for path in listing:lines() do table.insert(paths, path) end
  return paths
end

local totals = { passed = 0, failed = 0, skipped = 0 }

local jobs = {}
for _, build in ipairs { "build/sanitize", "build" } do
  for _, folder in ipairs(matching("tests/spec/*/ apps/*/spec/")) do
    table.insert(jobs, { command = ("tests/busted %s -o TAP %s"):format(build, folder) })
  end
  for _, source in ipairs(matching("tests/c/*_test.c")) do
    local test = ("%s/tests/%s"):format(build, source:match("([^/]+)%.c$"))
    table.insert(jobs, { command = "CMOCKA_MESSAGE_OUTPUT=TAP " .. test })
  end
end

local fuzzers = matching("tests/fuzz/*_fuzz.*")
if not matching("build/fuzz/*_fuzz")[1] then
  print(("skip %5d  the fuzzers: clang has no libFuzzer on this system"):format(#fuzzers))
  totals.skipped = #fuzzers
  fuzzers = {}
end
for _, source in ipairs(fuzzers) do
  local name = source:match("([^/]+)_fuzz%.%a+$")
  local corpus = "build/scratch/corpus-" .. name
  table.insert(jobs, {
    single = true,
    command = ("mkdir -p %s && build/fuzz/%s_fuzz %s %s %s"):format(
      corpus, name, FUZZ_FLAGS, corpus, matching("tests/fuzz/seeds/" .. name)[1] or ""),
  })
end

local function outcome(line)
  if line:find("^n?o?t? ?ok .*# SKIP") then return "skipped" end
  if line:find("^ok ") then return "passed" end
  if line:find("^not ok ") then return "failed" end
end

local function count(job, status, output)
  local counts = { passed = 0, failed = 0, skipped = 0 }
  for line in output:gmatch("[^\n]+") do
    local kind = outcome(line)
    if kind then counts[kind] = counts[kind] + 1 end
  end
  if job.single and status == 0 then counts.passed = 1 end
  -- A crash, a leak or an empty suite reports no failing test, but is one.
  if counts.failed == 0 and (status ~= 0 or counts.passed + counts.skipped == 0) then
    counts.failed = 1
  end
  for kind, number in pairs(counts) do totals[kind] = totals[kind] + number end
  return counts
end

local start_next

local function finish(job, status, log, began)
  local handle <close> = assert(io.open(log))
  local output = handle:read("a")
  local counts = count(job, status, output)
  print(("%-4s %5d in %5.1f s  %s"):format(counts.failed == 0 and "ok" or "FAIL", counts.passed,
    (uv.hrtime() - began) / 1e9, job.command:match("build/fuzz/%S+") or job.command))
  if counts.failed > 0 then print((("\n" .. output):gsub("\nok [^\n]*", ""))) end
  io.stdout:flush()
  start_next()
end

function start_next()
  local job = table.remove(jobs, 1)
  if not job then return end
  local log, began = ("build/scratch/%d.log"):format(#jobs), uv.hrtime()
  local line = ("(%s) </dev/null >%s 2>&1"):format(job.command, log)
  local how, child = { args = { "600", "sh", "-c", line } }
  child = assert(uv.spawn("timeout", how, function(status, signal)
    child:close()
    finish(job, status + signal, log, began)
  end))
end

assert(os.execute("rm -rf build/scratch build/sanitize/scratch && mkdir -p build/scratch"))
for _ = 1, uv.available_parallelism() do start_next() end
uv.run()
print(("%d passed, %d failed%s"):format(totals.passed, totals.failed,
  totals.skipped > 0 and (", %d skipped"):format(totals.skipped) or ""))
os.exit(totals.failed == 0)
