-- Reads a broker's address: mqtt://[USER[:PASSWORD]@]HOST[:PORT], or mqtts:// for TLS.
local mqtt_url = {}

local PORTS = { mqtt = 1883, mqtts = 8883 }
local EXPECTED = "the URL must be mqtt://HOST[:PORT], or mqtts://HOST[:PORT] for TLS"

---@class perilune.BrokerAddress
---@field host string
---@field port integer
---@field tls boolean
---@field name string the URL without its login, for messages
---@field username? string
---@field password? string

local function unescape(text)
  return (text:gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end))
end

---@param url string
---@return perilune.BrokerAddress? address
---@return string? message which never repeats the URL
function mqtt_url.parse(url)
  local scheme, rest = url:match("^(%a+)://(.-)/?$")
  scheme = scheme and scheme:lower()
  if not PORTS[scheme] then return nil, EXPECTED end
  local login, server = rest:match("^(.*)@(.*)$")
  server = server or rest
  local host, port_text = server:match("^%[([%x:.]+)%](.*)$")
  if not host then host, port_text = server:match("^([%w._-]+)(.*)$") end
  if not host then return nil, EXPECTED end
  local port = PORTS[scheme]
  if port_text ~= "" then port = tonumber(port_text:match("^:(%d+)$") or "") end
  if not port or port < 1 or port > 65535 then return nil, EXPECTED end

  local address = { host = host, port = port, tls = scheme == "mqtts", name = scheme .. "://" .. server }
  if login then
    local password = login:match(":(.*)")
    address.username = unescape(login:match("^[^:]*"))
    address.password = password and unescape(password)
  end
  return address
end

return mqtt_url
