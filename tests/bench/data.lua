-- How long the data modules hold up the loop, and how often they wake it, when the other end is slow
-- or dead. Each case runs in a new process, so the time to load its library is counted.
local certificates = require "support.certificates"
local clock = require("perilune.clock").real()
local json = require "perilune.json"
local mosquitto = require "support.mosquitto"
local report = require "bench.report"
local scripts = require "support.scripts"
local web_server = require "support.web_server"

local WATCH_MS, LONGEST_STALL_MS, RUNS = 1500, 20, 3
local MOST_TURNS_EACH_SECOND, MOST_PROCESSOR_PERCENT = 50, 10

-- A turn's stall is its length, less the time that the loop spent waiting in it.
local HARNESS = [[
local uv = require "perilune.util.loop"
local url, ca_file = ...
local function case() %s end
uv.loop_configure("metrics_idle_time")
local function busy_ms() return (uv.hrtime() - uv.metrics_idle_time()) / 1e6 end
local turns, longest, last, outcome = 0, 0, busy_ms(), "nothing"
uv.new_check():start(function()
  turns = turns + 1
  longest = math.max(longest, busy_ms() - last)
  last = busy_ms()
end)
local began = os.clock()
clock:after(0, function() require("perilune.util.task").spawn(function() outcome = case() end) end)
clock:run_until(function() end, %d)
if type(outcome) == "table" then
  outcome = outcome.connected and "connected" or outcome.problem or "trying"
end
print(json.encode {
  longest = longest, turns = turns, seconds = os.clock() - began, outcome = tostring(outcome),
})
]]

local REQUEST = "local reply, message = http.request { url, ca_file = ca_file, timeout = 1200 } "
  .. "return message or reply.status"
local CONNECT = "local broker = mqtt.connect(url, { ca_file = ca_file }) "
  .. "broker:subscribe('t', function() end) return broker"

--- `case` holds a name, the code, the pattern that its outcome must match, and its arguments. `busy`
--- says that it has real work to do, and `during` is called once the script is running.
local function measure(case)
  local stalls, turns, loads = {}, {}, {}
  for run = 1, RUNS do
    local script = scripts.start(HARNESS:format(case[2], WATCH_MS), table.unpack(case, 4))
    if case.during then case.during() end
    assert(script:wait().status == 0, script.stderr)
    local result = json.decode(script.stdout)
    assert(result.outcome:find(case[3]), case[1] .. " ended with: " .. result.outcome)
    stalls[run] = result.longest
    turns[run] = result.turns * 1000 / WATCH_MS
    loads[run] = 100 * result.seconds * 1000 / WATCH_MS
  end
  report.times(case[1] .. ": longest stall", stalls, LONGEST_STALL_MS)
  if case.busy then return end
  local _, most = report.spread(turns)
  report.row { "  turns of the loop", most, "a second", at_most = MOST_TURNS_EACH_SECOND }
  _, most = report.spread(loads)
  report.row { "  processor time of all threads", most, "%", at_most = MOST_PROCESSOR_PERCENT }
end

local function measure_http()
  local ca_file = certificates.path("ca.pem")
  local server <close> = web_server.start(function(request, socket)
    if request.path == "/" then return web_server.reply(200, "{}") end
    if request.path == "/silent" then return nil end
    socket:write("HTTP/1.1 200 OK\r\n\r\n")
    web_server.flood(socket, ("x"):rep(1 << 16))
  end)
  local secure = server:with_tls("good")
  measure { "HTTP, a silent server", REQUEST, "timed out", server.url .. "/silent" }
  measure { "HTTP, an endless reply", REQUEST, "larger", server.url .. "/endless", busy = true }
  measure { "HTTP, an 800 ms resolver", REQUEST, "200", "http://after-800.test:" .. server.port }
  measure { "HTTP, a dead resolver", REQUEST, "timed out", "http://after-600000.test:" .. server.port }
  measure { "HTTPS, with ca_file", REQUEST, "200", secure, ca_file }
  measure { "HTTPS, the system's CAs", REQUEST, "certificate", secure }
end

local function measure_mqtt()
  local ca_file = certificates.path("ca.pem")
  local silent <close> = web_server.start(function() end)
  local broker <close> = mosquitto.start { tls = "good" }
  measure { "MQTT, an 800 ms resolver", CONNECT, "connected", "mqtt://after-800.test:" .. broker.port }
  measure { "MQTT, no broker", CONNECT, "refused", mosquitto.new().url }
  measure { "MQTTS, a silent broker", CONNECT, "trying", "mqtts://127.0.0.1:" .. silent.port, ca_file }
  measure { "MQTTS, the system's CAs", CONNECT, "not trusted", broker.url }
  measure { "MQTTS, a broker that dies", CONNECT, "refused", broker.url, ca_file, during = function()
    broker.child:await_output("New client connected")
    clock:run_until(function() end, 100)
    broker:stop()
    clock:run_until(function() end, WATCH_MS)
    broker:start()
  end }
end

return function()
  report.section("Outside data")
  measure { "A silent program", "return select(2, process.run { 'sleep', 9, timeout = 1200 })", "timed out" }
  measure { "A flood of lines", "return select(2, process.run { 'yes', timeout = 1200, on_line = type })",
    "timed out", busy = true }
  measure_http()
  measure_mqtt()
end
