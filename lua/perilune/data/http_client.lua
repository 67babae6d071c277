-- Sends a request and follows its redirects. libcurl could follow them, but it would carry headers
-- such as X-Api-Key to another host.
local preload = require "perilune.data.preload"

local http_client = {}

local transfers -- data/http_transfer.lua, once libcurl is loaded

local MOST_REDIRECTS = 10
local KEEPS_METHOD = { [301] = false, [302] = false, [303] = false, [307] = true, [308] = true }
local HARMLESS_HEADERS = { accept = true, ["accept-language"] = true, ["user-agent"] = true }

local function is_same_server(from, to)
  if from.host ~= to.host then return false end
  if from.scheme == to.scheme then return from.port == to.port end
  return from.scheme == "http" and from.port == "80" and to.port == "443"
end

local function turns_into_get(status, method)
  if KEEPS_METHOD[status] or method == "HEAD" then return false end
  return status == 303 or method == "POST"
end

--- The request that a redirect asks for, or nil and why it is not sent.
local function redirected(request, status, url)
  if not url:lower():find("^https?://") then
    return nil, "it redirects to something other than http or https"
  end
  local to, message = transfers.place_of(url)
  if not to then return nil, "it redirects, but " .. message end
  local same_server = is_same_server(transfers.place_of(request.url), to)
  local following = { url = url, method = "GET", headers = {} }
  following.max_size, following.ca_file = request.max_size, request.ca_file
  for name, value in pairs(request.headers) do
    if same_server or HARMLESS_HEADERS[name] then following.headers[name] = value end
  end
  if turns_into_get(status, request.method) then
    following.headers["content-type"], following.headers["content-length"] = nil, nil
    return following
  end
  if not same_server and (request.body or "") ~= "" then
    return nil, ("it redirects to %s:%s, and a body is never sent on to another server; use that address")
      :format(to.host, to.port)
  end
  following.method, following.body = request.method, request.body
  return following
end

--- Calls `on_done` once with the last reply, or with nil and a message, unless it is cancelled.
---@param first perilune.PreparedRequest
---@param on_done fun(reply: perilune.Reply?, message: string?)
---@return function cancel
function http_client.start(first, on_done)
  local cancel, cancelled
  local function send(request, redirects)
    local place, message = transfers.place_of(request.url)
    if not place then return on_done(nil, message) end
    cancel, message = transfers.start(request, place.host, function(reply, redirect_or_message)
      if not reply then return on_done(nil, redirect_or_message) end
      if not redirect_or_message or KEEPS_METHOD[reply.status] == nil then return on_done(reply) end
      if redirects == MOST_REDIRECTS then
        return on_done(nil, ("it redirects more than %d times"):format(MOST_REDIRECTS))
      end
      local following, problem = redirected(request, reply.status, redirect_or_message)
      if not following then return on_done(nil, problem) end
      send(following, redirects + 1)
    end)
    if not cancel then on_done(nil, message) end
  end
  preload.start("perilune.core.curl", function()
    if cancelled then return end
    local ok, module = pcall(require, "perilune.data.http_transfer")
    if not ok then return on_done(nil, "cannot load libcurl: " .. module) end
    transfers = module
    send(first, 0)
  end)
  return function()
    cancelled = true
    if cancel then cancel() end
  end
end

return http_client
