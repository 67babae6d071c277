-- HTTP and HTTPS requests. libcurl is loaded by the first one.
--
--   local reply, message = http.request { url, json = { pin = pin }, timeout = 3000 }
local arguments = require "perilune.data.arguments"
local closing = require "perilune.util.closing"
local json = require "perilune.json"
local owners = require "perilune.data.owner"
local task = require "perilune.util.task"

local http = {}

local TIMEOUT_MS, MAX_SIZE, LARGEST_MAX_SIZE = 10000, 4 << 20, 1 << 30
local TOKEN = "^[%w!#$%%&'*+.^_`|~-]+$"
local HAS_BODY = { POST = true, PUT = true, PATCH = true }

--- The URL, followed by the options.
---@class perilune.Request
---@field [1] string an http:// or https:// URL, which may hold `user:password@`
---@field method? string "GET" by default, or "POST" if there is a body
---@field headers? table<string, string|number> by name
---@field body? string sent as it is
---@field json? any encoded and sent as the body
---@field timeout? number milliseconds for the whole request, redirects included; 10,000 by default
---@field max_size? integer the most bytes that the reply's body may have, unpacked; 4 MB by default
---@field ca_file? string a PEM file of the certificates to trust, in place of the system's
local OPTIONS = {
  method = "text", headers = "table", body = "bytes", json = "any", timeout = "positive",
  max_size = "positive", ca_file = "text",
}

---@class perilune.Reply
---@field status integer such as 200 or 404
---@field headers table<string, string> by lower-case name; repeated ones are joined by commas
---@field body string unpacked, if the server compressed it
---@field json? any the decoded body, if its type says JSON or it is a JSON object or list

local function request_problem(given)
  if type(given) ~= "table" or type(given[1]) ~= "string" or given[2] ~= nil then
    return 'it takes a URL and then named options, as in { "https://example.org/", timeout = 3000 }'
  end
  if given.body and given.json ~= nil then return "give body or json, not both" end
  for name, value in pairs(type(given.headers) == "table" and given.headers or {}) do
    if type(name) ~= "string" or value and type(value) ~= "string" and type(value) ~= "number" then
      return 'headers holds names and values, as in { Accept = "text/plain" }'
    end
  end
  return arguments.problem(given, OPTIONS)
end

local function prepare_headers(given)
  local headers = {}
  for name, value in pairs(given) do
    if not name:find(TOKEN) then
      return nil, "a header's name has a line break, a space or another character that is not allowed"
    elseif value and tostring(value):find("[\0\r\n]") then
      return nil, ("the header %s has a line break or a zero byte; remove it"):format(name)
    end
    if value then headers[name:lower()] = tostring(value) end
  end
  return headers
end

--- Values that may come from outside are checked here, and fail rather than raise.
---@return perilune.PreparedRequest?, string?
local function prepare(given)
  local url = given[1]
  if not url:lower():find("^https?://") then return nil, "the URL must begin with http:// or https://" end
  if url:find("[\0- \127]") then
    return nil, "the URL has a space or a control character; write a space as %20"
  end
  local headers, message = prepare_headers(given.headers or {})
  if not headers then return nil, message end
  local body = given.body or nil
  if given.json ~= nil then
    body, message = json.encode(given.json)
    if not body then return nil, message end
    headers["content-type"] = headers["content-type"] or "application/json"
    headers.accept = headers.accept or "application/json, */*;q=0.5"
  end
  local method = body and "POST" or "GET"
  if given.method then method = given.method:upper() end
  if not method:find(TOKEN) then return nil, "the method must be one word, such as PUT" end
  if HAS_BODY[method] then body = body or "" end
  return {
    url = url, method = method, headers = headers, body = body, ca_file = given.ca_file or nil,
    max_size = math.floor(math.min(given.max_size or MAX_SIZE, LARGEST_MAX_SIZE)),
  }
end

--- What a message calls the server. The rest of a URL may hold a password or a token.
local function server_name(url)
  local authority, rest = url:match("^%a+://([^/?#]*)(.*)")
  if authority == "" or rest:find("@", 1, true) then return "the server" end
  return (authority:gsub("^.*@", ""))
end

local function looks_like_json(reply)
  local content_type = reply.headers["content-type"] or ""
  return content_type:lower():find("json", 1, true) or reply.body:find("^%s*[[{]")
end

--- Sends a request and waits for the whole reply. A status such as 404 is a reply, not a failure.
--- Redirects are followed, and certificates are always checked.
---@param request perilune.Request|string a URL alone is a GET
---@return perilune.Reply? reply
---@return string? message why there is no reply; it never holds a password, a path or a header's value
function http.request(request, ...)
  if type(request) == "string" then request = { request } end
  local problem = arguments.extra_problem(...) or request_problem(request)
  if problem then error("http.request: " .. problem, 2) end
  owners.check_can_wait("http.request")
  local prepared, message = prepare(request)
  if not prepared then return nil, message end

  local owner = owners.current()
  local stand_in, clock = owners.stand_in(owner, "http")
  local timeout = request.timeout or TIMEOUT_MS
  local cancel, cancel_timer
  local _ <close> = closing(owner:own(function()
    if cancel then cancel() end
    if cancel_timer then cancel_timer() end
  end))
  local reply
  reply, message = task.wait(clock, function(resume)
    cancel = (stand_in or require "perilune.data.http_client").start(prepared, resume)
    cancel_timer = clock:after(timeout, function()
      resume(nil, ("timed out after %.14g ms"):format(timeout))
    end)
  end)
  if not reply then return nil, ("%s: %s"):format(server_name(prepared.url), message) end
  if looks_like_json(reply) then reply.json = json.decode(reply.body) end
  return reply
end

return http
