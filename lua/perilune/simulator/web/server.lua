-- An HTTP server on luv's loop that only the holder of its URL can use. The first part of every
-- path is a random token, so a page's relative links carry it and no cookie is needed.
local clock = require("perilune.clock").real()
local http = require "perilune.core.http_server"
local log = require "perilune.util.log"
local uv = require "perilune.util.loop"

local server = {}

local TOKEN_BYTES = 16
local LOOPBACK_NAMES = { ["127.0.0.1"] = true, localhost = true }
local POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
  .. "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
  .. "require-trusted-types-for 'script'"

--- Gives a status and a body, which is plain text unless a media type follows. A body that is a
--- function is a stream, asked for more after each `wake` but never faster than it is read. A last
--- result, if there is one, is called when that stream has ended.
---@alias perilune.web.Route fun(method: string, path: string): integer, string|function, string?, function?

---@class perilune.web.Server
---@field url string
---@field streams integer how many are open
---@field private on_hangup table<function, function> for each open stream that asked
local Server = {}
Server.__index = Server

--- Takes the same time wherever the first difference is, so that timing does not reveal the token.
local function is_token(given, token)
  local difference = #given ~ #token
  for index = 1, #token do difference = difference | (given:byte(index) or 0) ~ token:byte(index) end
  return difference == 0
end

local function admit(self, request)
  -- A DNS rebinding attack shows as a foreign host name. The port is not checked, because a tunnel
  -- may change it.
  local host = (request.host or ""):lower()
  if not LOOPBACK_NAMES[host:gsub(":%d+$", "")] then
    return 403, "This page answers only as 127.0.0.1 or localhost.\n"
  elseif request.origin and request.origin ~= "http://" .. host then
    return 403, "Other sites may not use this page.\n"
  end
  local token, path = request.path:match("^/([^/]*)(/.*)$")
  if not is_token(token or "", self.token) then
    return 403, "Open the whole URL that perilune printed, up to its last slash. It is new at each start.\n"
  elseif request.has_body then
    return 413, "No request here takes a body.\n"
  end
  return self.route(request.method, path)
end

local function log_failure(problem) log.write("the web page failed: " .. debug.traceback(problem, 2)) end

local function logging_failures(stream)
  return function() return select(2, assert(xpcall(stream, log_failure))) end
end

local function answer(self, request)
  local ok, status, body, media_type, on_hangup = xpcall(admit, log_failure, self, request)
  if not ok then status, body = 500, "That failed; perilune's log says why.\n" end
  if type(body) == "function" then
    body = logging_failures(body)
    self.on_hangup[body] = on_hangup
  end
  return status, {
    ["Content-Type"] = media_type or "text/plain; charset=utf-8",
    ["Content-Security-Policy"] = POLICY,
    ["Cross-Origin-Resource-Policy"] = "same-origin",
    ["Referrer-Policy"] = "same-origin",
    ["X-Content-Type-Options"] = "nosniff",
    ["Cache-Control"] = "no-store",
  }, body
end

local function turn(self)
  local delay, count, is_open = self.core:run(self.answer)
  self.streams = count
  if self.cancel_turn then self.cancel_turn() end
  self.cancel_turn = delay and clock:after(delay, function() turn(self) end)
  for stream, on_hangup in pairs(self.on_hangup) do
    if not is_open[stream] then
      self.on_hangup[stream] = nil
      on_hangup()
    end
  end
end

--- Asks the streams for more. Not for use inside a route.
function Server:wake()
  self.core:wake()
  turn(self)
end

--- Safe to call twice.
function Server:close()
  if self.poll:is_closing() then return end
  if self.cancel_turn then self.cancel_turn() end
  self.poll:close()
  self.core:close()
end

---@param port integer 0 takes a free one
---@param route perilune.web.Route
---@return perilune.web.Server?, string? message
function server.listen(port, route)
  local core, bound, descriptor = http.listen(port)
  if not core then
    return nil, ("cannot listen on port %d: %s; give --web another port, or none for a free one")
      :format(port, bound:lower())
  end
  local token = ("%02x"):rep(TOKEN_BYTES):format(assert(uv.random(TOKEN_BYTES)):byte(1, -1))
  local self = setmetatable({
    core = core, route = route, token = token, streams = 0, on_hangup = {},
  }, Server)
  self.url = ("http://127.0.0.1:%d/%s/"):format(bound, token)
  self.answer = function(request) return answer(self, request) end
  self.poll = uv.new_poll(descriptor)
  self.poll:start("r", clock:guard(function() turn(self) end))
  return self
end

return server
