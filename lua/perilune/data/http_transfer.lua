-- One HTTP exchange through libcurl, on the loop. All share one pool of connections, and nothing
-- wakes the loop while none is under way.
local clock = require("perilune.clock").real()
local curl = require "perilune.core.curl"
local uv = require "perilune.util.loop"

require("perilune.core.port").survive_broken_pipes()

local http_transfer = {}

--- A request that has been checked, and has its defaults.
---@class perilune.PreparedRequest
---@field url string
---@field method string
---@field headers table<string, string> by lower-case name
---@field body? string
---@field max_size integer
---@field ca_file? string

--- The callback of each transfer that is under way.
---@type table<userdata, function>
local waiting = {}
local poll, timer

local function close(transfer)
  if not waiting[transfer] then return end
  waiting[transfer] = nil
  transfer:close()
  if next(waiting) then return end
  poll:close()
  timer:close()
end

local function read_headers(head)
  local headers = {}
  for name, value in head:gmatch("\n([^:%s]+):[ \t]*([^\r\n]*)") do
    name = name:lower()
    value = value:match("^.*%S") or ""
    headers[name] = headers[name] and headers[name] .. ", " .. value or value
  end
  return headers
end

--- Adds the usual fix to some of libcurl's messages.
local function explain(problem)
  if problem:find("self.signed certificate") or problem:find("local issuer certificate") then
    return problem .. "; for a private server, name its authority with ca_file"
  elseif problem:find("wrong version number") then
    return "it does not speak TLS; check the port, or use http://"
  end
  return (problem:gsub("^error setting certificate file:", "cannot read certificates from the ca_file"))
end

local function report(transfer, status, head_or_problem, body, redirect)
  local on_done = waiting[transfer]
  if not on_done then return end
  close(transfer)
  if not status then return on_done(nil, explain(head_or_problem)) end
  on_done({ status = status, headers = read_headers(head_or_problem), body = body }, redirect)
end

local turn
turn = clock:guard(function()
  local ms = curl.run()
  -- With 0, libuv would run the timer again before it polls for anything else.
  if ms then timer:start(math.max(1, ms), 0, turn) else timer:stop() end
  -- A callback may start or cancel other transfers, so the results are gathered first.
  local finished = {}
  for transfer in pairs(waiting) do
    local result = table.pack(transfer:result())
    if result.n > 0 then finished[transfer] = result end
  end
  for transfer, result in pairs(finished) do
    clock:guard(report)(transfer, table.unpack(result, 1, result.n))
  end
end)

local function header_lines(headers)
  local lines = {}
  for name, value in pairs(headers) do
    -- libcurl takes "Name:" to mean no such header, and "Name;" to mean an empty one.
    table.insert(lines, value:find("%S") and name .. ": " .. value or name .. ";")
  end
  table.sort(lines)
  -- Many small servers never answer "Expect: 100-continue", which would cost a second.
  if not headers.expect then table.insert(lines, "Expect:") end
  return table.concat(lines, "\n")
end

local function is_loopback(host)
  return host == "localhost" or host == "[::1]" or host:find("^127%.%d+%.%d+%.%d+$") ~= nil
end

--- Where a URL leads, as libcurl reads it.
---@param url string
---@return { scheme: string, host: string, port: string }? place
---@return string? message
function http_transfer.place_of(url)
  local scheme, host, port = curl.parse(url)
  if not scheme then return nil, ("the URL is not valid (%s)"):format(host) end
  return { scheme = scheme, host = host:lower(), port = port }
end

--- Sends a request. `on_done` gets the reply and the URL that it redirects to, or nil and a message.
---@param request perilune.PreparedRequest
---@param host string
---@param on_done fun(reply: perilune.Reply?, redirect_or_message: string?)
---@return function? cancel
---@return string? message
function http_transfer.start(request, host, on_done)
  local transfer, message = curl.start(request.url, request.method, header_lines(request.headers),
    request.body, request.max_size, request.ca_file, is_loopback(host))
  if not transfer then return nil, message end
  if not next(waiting) then
    poll = uv.new_poll(curl.descriptor())
    poll:start("r", turn)
    timer = uv.new_timer()
  end
  waiting[transfer] = on_done
  timer:start(1, 0, turn)
  return function() close(transfer) end
end

return http_transfer
