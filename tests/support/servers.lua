-- Servers on the loopback address.
local uv = require "perilune.util.loop"

local servers = {}

--- A serial server with an emulator behind it. Returns its port, and a function that stops it.
function servers.serve_tcp(emulator, port)
  local server = uv.new_tcp()
  local client
  assert(server:bind("127.0.0.1", port or 0))
  assert(server:listen(1, function()
    client = uv.new_tcp()
    server:accept(client)
    emulator:attach(function(bytes) client:write(bytes) end, function() end)
    client:read_start(function(_, bytes) return bytes and emulator:write(bytes) end)
  end))
  return server:getsockname().port, function()
    emulator:detach()
    server:close()
    if client then client:close() end
  end
end

return servers
