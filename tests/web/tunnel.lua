-- Forwards a new loopback port to a server's, as ssh -L would, and can be cut.
local uv = require "luv"

local tunnel = {}

--- The tunnel has a `url` like the one given, `cut(on)` and `close()`.
function tunnel.open(url)
  local listener, sockets, is_cut = uv.new_tcp(), {}, false

  local function drop(list)
    for _, socket in ipairs(list) do
      if not socket:is_closing() then socket:close() end
    end
  end

  local function forward(from, to)
    from:read_start(function(_, bytes)
      if bytes then to:write(bytes) else drop { from, to } end
    end)
  end

  assert(listener:bind("127.0.0.1", 0))
  listener:listen(16, function()
    local near, far = uv.new_tcp(), uv.new_tcp()
    listener:accept(near)
    if is_cut then return drop { near, far } end
    table.move({ near, far }, 1, 2, #sockets + 1, sockets)
    far:connect("127.0.0.1", tonumber(url:match(":(%d+)")), function(problem)
      if problem then return drop { near, far } end
      forward(near, far)
      forward(far, near)
    end)
  end)

  return {
    url = url:gsub(":%d+", ":" .. listener:getsockname().port),
    cut = function(on)
      is_cut = on
      if on then drop(sockets) end
    end,
    close = function() drop { listener, table.unpack(sockets) } end,
  }
end

return tunnel
