-- Answers an app's requests with a function of the test's.
local arguments = require "perilune.data.arguments"
local json = require "perilune.json"

local stand_in_http = {}

--- What the test's function receives.
---@class perilune.TestRequest
---@field url string as the app gave it
---@field method string in capitals
---@field headers table<string, string> by lower-case name
---@field body? string as it would be sent
---@field json? any the body, decoded

--- What it returns. It may instead return nil and a message, for a request that fails.
---@class perilune.TestReply
---@field status? integer 200 by default
---@field headers? table<string, string> by name
---@field body? string empty by default
---@field json? any encoded as the body
---@field delay? number virtual milliseconds until it arrives
local FIELDS = { status = "number", headers = "table", body = "bytes", json = "any", delay = "number" }

local function reply_for(answer)
  local problem = arguments.mismatch("its result", "table", answer) or arguments.problem(answer, FIELDS)
  if problem then error("the stand-in for http: " .. problem, 0) end
  local reply = { status = answer.status or 200, headers = {}, body = answer.body or "" }
  if answer.json ~= nil then
    reply.body = assert(json.encode(answer.json))
    reply.headers["content-type"] = "application/json"
  end
  for name, value in pairs(answer.headers or {}) do reply.headers[name:lower()] = tostring(value) end
  return reply
end

---@param answer_for fun(request: perilune.TestRequest): perilune.TestReply?, string?
---@param clock perilune.Clock
---@return table
function stand_in_http.new(answer_for, clock)
  local function start(request, on_done)
    local seen = {
      url = request.url, method = request.method, headers = request.headers, body = request.body,
    }
    if request.body then seen.json = json.decode(request.body) end
    local answer, message = answer_for(seen)
    if answer == nil then
      return clock:after(0, function() on_done(nil, message or "the stand-in gave no reply") end)
    end
    local reply = reply_for(answer)
    return clock:after(answer.delay or 0, function() on_done(reply) end)
  end
  return { start = start }
end

return stand_in_http
