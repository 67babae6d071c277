-- A plain HTTP client for servers that a spec started on the loopback address.
local clock = require("perilune.clock").real()
local process = require "support.process"
local uv = require "luv"

local http = {}

local function await(done, what) assert(clock:run_until(done, process.PATIENCE), "no " .. what) end

local function read_head(response)
  local head, rest = response.body:match("^(.-\r\n)\r\n(.*)$")
  if not head then return end
  response.status = tonumber(head:match(" (%d+)"))
  response.headers = {}
  response.body = rest
  for name, value in head:gmatch("\n([%w-]+): *([^\r]*)") do response.headers[name:lower()] = value end
end

--- Sends a request and waits for the head of its response, whose `body` then goes on growing.
--- `how` may hold `method`, `headers` (false leaves one out), `body` and `version`.
function http.open(url, how)
  how = how or {}
  local port, path = url:match("^http://127%.0%.0%.1:(%d+)(.*)$")
  local headers = { Host = "127.0.0.1:" .. port, Connection = "close" }
  headers["Content-Length"] = how.body and #how.body
  for name, value in pairs(how.headers or {}) do headers[name] = value or nil end
  local lines = { ("%s %s HTTP/%s"):format(how.method or "GET", path, how.version or "1.1") }
  for name, value in pairs(headers) do table.insert(lines, name .. ": " .. value) end

  local socket = uv.new_tcp()
  local response = { body = "" }
  function response.close()
    if not socket:is_closing() then socket:close() end
    response.ended = true
  end
  function response.pause() socket:read_stop() end
  function response.resume()
    socket:read_start(function(_, bytes)
      if not bytes then return response.close() end
      response.body = response.body .. bytes
      if not response.status then read_head(response) end
    end)
  end
  socket:connect("127.0.0.1", tonumber(port), function(problem)
    if problem then return response.close() end
    socket:write(table.concat(lines, "\r\n") .. "\r\n\r\n" .. (how.body or ""))
    response.resume()
  end)
  await(function() return response.status or response.ended end, "answer from " .. url)
  return response
end

--- The whole response. It has no `status` if the connection was refused or dropped.
function http.request(url, how)
  local response = http.open(url, how)
  local size = response.headers and tonumber(response.headers["content-length"]) or math.huge
  await(function() return response.ended or #response.body >= size end, "end to " .. url)
  response.close()
  return response
end

return http
