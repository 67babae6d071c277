local clock = require("perilune.clock").real()
local http = require "support.http"
local log = require "perilune.util.log"
local process = require "support.process"
local servers = require "perilune.simulator.web.server"
local uv = require "luv"

local function await(done) assert(clock:run_until(done, process.PATIENCE)) end

describe("the web server", function()
  local server, root, port, asked, body, hangups

  before_each(function()
    asked, body, hangups = {}, "hello", 0
    server = assert(servers.listen(0, function(method, path)
      table.insert(asked, method .. " " .. path)
      return 200, body or error("no body"), nil, function() hangups = hangups + 1 end
    end))
    root, port = server.url:match("^(http://127%.0%.0%.1:(%d+))")
  end)

  after_each(function() server:close() end)

  local function status(url, how) return http.request(url, how).status end

  it("answers the holder of its URL, under a policy that allows nothing from outside", function()
    local response = http.request(server.url .. "a/b")
    assert.same({ 200, "hello", { "GET /a/b" } }, { response.status, response.body, asked })
    local policy = response.headers["content-security-policy"]
    assert.matches("^default%-src 'none'; script%-src 'self';", policy)
    assert.matches("frame-ancestors 'none'", policy, 1, true)
    assert.not_matches("unsafe", policy)
    assert.equal("nosniff", response.headers["x-content-type-options"])
  end)

  it("listens on the loopback address alone", function()
    local addresses = {}
    for line in io.lines("/proc/net/tcp") do
      addresses[#addresses + 1] = line:match(("^ *%%d+: (%%x+):%04X %%S+ 0A"):format(port))
    end
    assert.same({ ("%08X"):format((("=I4"):unpack("\127\0\0\1"))) }, addresses)
  end)

  it("refuses a missing, wrong, short or long token, and has a new one at each start", function()
    local token = server.url:match("/(%x+)/$")
    local other = assert(servers.listen(0, print))
    other:close()
    assert.equal(32, #token)
    local wrong = token:sub(1, -2) .. (token:sub(-1) == "0" and "1" or "0")
    for _, given in ipairs { "", wrong, token:sub(1, -2), token .. "0", other.url:match("/(%x+)/$") } do
      assert.equal(403, status(("%s/%s/"):format(root, given)))
    end
    assert.matches("whole URL", http.request(root .. "/").body)
    assert.same({}, asked)
  end)

  it("refuses foreign hosts and origins, even with the token", function()
    for _, host in ipairs { "example.test", "127.0.0.1.example.test:" .. port, "localhost:1@a.test" } do
      assert.equal(403, status(server.url, { headers = { Host = host } }))
    end
    assert.equal(403, status(server.url, { version = "1.0", headers = { Host = false } }))
    for _, origin in ipairs { "http://example.test", "null", "http://127.0.0.1:1", root .. "0" } do
      assert.equal(403, status(server.url, { method = "POST", headers = { Origin = origin } }))
    end
    assert.same({}, asked)
  end)

  it("takes its own origin, also through a tunnel on another port", function()
    assert.equal(200, status(server.url, { method = "POST", headers = { Origin = root } }))
    local tunnel = { Host = "localhost:9000", Origin = "http://localhost:9000" }
    assert.equal(200, status(server.url, { method = "POST", headers = tunnel }))
  end)

  it("refuses bodies and oversized headers, and carries on", function()
    for name, value in pairs { ["Content-Length"] = 1 << 40, ["Transfer-Encoding"] = "chunked" } do
      assert.equal(413, status(server.url, { method = "POST", headers = { [name] = value } }))
    end
    assert.not_equal(200, status(server.url, { headers = { Cookie = ("x"):rep(33000) } }))
    assert.same({}, asked)
    assert.equal(200, status(server.url))
  end)

  it("logs the error of a route or a stream", function()
    local logged
    log.redirect(function(line) logged = line end)
    finally(function() log.redirect(nil) end)
    body = nil
    assert.equal(500, status(server.url))
    assert.matches("no body", logged)
    function body() error("no news") end
    http.request(server.url)
    assert.matches("no news", logged)
  end)

  it("says what to do about a busy port", function()
    local _, message = servers.listen(tonumber(port), print)
    assert.matches("port " .. port .. ": address already in use; give --web another", message, 1, true)
  end)

  it("keeps no timer for a quiet stream, and notices its reader leave", function()
    local news
    function body()
      local piece = news
      news = nil
      return piece
    end
    local stream = http.open(server.url, { version = "1.0" })
    news = "news"
    server:wake()
    await(function() return stream.body == "news" and not server.cancel_turn end)
    stream.close()
    await(function() return server.streams == 0 end)
    assert.equal(1, hangups)
  end)

  it("stops asking a stream for more while its reader does not read", function()
    local pieces, piece = 0, ("x"):rep(1 << 16)
    function body()
      pieces = pieces + 1
      return pieces <= 200 and piece or nil
    end
    local stream = http.open(server.url, { version = "1.0" })
    stream.pause()
    for _ = 1, 5000 do server:wake() end
    local stalled_at = pieces
    assert.is_true(stalled_at < 200)
    stream.resume()
    await(function() return pieces > stalled_at end)
    stream.close()
  end)

  it("ends its streams when it closes, and frees the port", function()
    function body() end
    local stream = http.open(server.url)
    server:close()
    await(function() return stream.ended end)
    assert(servers.listen(tonumber(port), print)):close()
  end)
end)

describe("the HTTP binding", function()
  it("survives misuse from inside and after closing", function()
    local core, port, descriptor = require("perilune.core.http_server").listen(0)
    local url, answer = ("http://127.0.0.1:%d/"):format(port), nil
    local function turn() repeat until core:run(answer) ~= 0 end
    local poll = uv.new_poll(descriptor)
    poll:start("r", turn)
    for _, wrong in ipairs {
      function() core:close() end,
      function() core:run(print) end,
      function() return 200, {}, {} end,
      function() return 200, { true }, print end,
      function() return "fine", {}, "" end,
    } do
      answer = wrong
      assert.is_nil(http.request(url).status)
    end
    answer = function() return 200, {}, function() return {} end end
    assert.equal("", http.request(url).body)
    poll:close()
    core:close()
    core:close()
    assert.error_matches(function() core:wake() end, "the server is closed")
  end)
end)
