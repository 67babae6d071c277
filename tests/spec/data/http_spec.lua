local certificates = require "support.certificates"
local clock = require("perilune.clock").real()
local http = require "perilune.http"
local process = require "perilune.process"
local scripts = require "support.scripts"
local task = require "perilune.util.task"
local web_server = require "support.web_server"

local reply = web_server.reply

local function always(bytes) return web_server.start(function() return bytes end) end

local function redirecting(status, location)
  return web_server.start(function(request)
    if request.path == "/end" then return reply(200, "arrived") end
    return reply(status, "", { "Location: " .. location })
  end)
end

local function failure(request)
  local answer, message = http.request(request)
  assert.is_nil(answer)
  return message
end

local function gzip(bytes) return process.run { "gzip", "-1", input = bytes, raw = true }.output end

describe("http.request", function()
  it("returns the status, headers and body, whatever the status", function()
    local server <close> = always(reply(404, "no\0ne", { "X-Tag: a ", "x-tag: b" }))
    assert.same({ status = 404, body = "no\0ne", headers = { ["content-length"] = "5", ["x-tag"] = "a, b" } },
      http.request(server.url .. "/a?b=c"))
    assert.equal("GET /a?b=c", server.requests[1].method .. " " .. server.requests[1].path)
  end)

  it("sends and receives JSON", function()
    local server <close> = always(reply(200, '{"id":10,"note":null}', { "Content-Type: application/json" }))
    assert.same({ id = 10 }, http.request { server.url, json = { pin = "0042" } }.json)
    local seen = server.requests[1]
    assert.same({ "POST", "application/json", '{"pin":"0042"}' },
      { seen.method, seen.headers["content-type"], seen.body })
  end)

  it("keeps the body when it is not the JSON that it claims to be", function()
    local server <close> = always(reply(502, "<html>", { "Content-Type: application/json" }))
    local answer = http.request(server.url)
    assert.equal("<html>", answer.body)
    assert.is_nil(answer.json)
  end)

  it("takes a method, headers and a body, and uses one connection again", function()
    local server <close> = always(reply(200, ""))
    http.request { server.url, method = "put", body = "a\0b", headers = { Count = 3, Empty = "" } }
    http.request { server.url, method = "POST" }
    http.request { server.url, method = "HEAD" }
    local put, post, head = table.unpack(server.requests)
    assert.same({ "PUT", "a\0b", "3", "" }, { put.method, put.body, put.headers.count, put.headers.empty })
    assert.equal("0", post.headers["content-length"])
    assert.equal("HEAD", head.method)
    assert.equal(1, server.connections)
  end)

  it("unpacks a compressed reply", function()
    local server <close> = always(reply(200, gzip("hello"), { "Content-Encoding: gzip" }))
    assert.equal("hello", http.request(server.url).body)
    assert.matches("gzip", server.requests[1].headers["accept-encoding"])
  end)

  it("runs requests side by side", function()
    local held, bodies = {}, {}
    local server <close> = web_server.start(function(request, socket)
      table.insert(held, function() socket:write(reply(200, request.path)) end)
      while #held == 20 and not bodies.released do
        for index = 20, 1, -1 do held[index]() end
        bodies.released = true
      end
    end)
    local count = 0
    for index = 1, 20 do
      task.spawn(function()
        bodies[index] = http.request { server.url .. "/" .. index, timeout = 60000 }.body
        count = count + 1
      end)
    end
    clock:run_until(function() return count == 20 end)
    for index = 1, 20 do assert.equal("/" .. index, bodies[index]) end
  end)

  it("sends nothing with a line break in a header, the method or the URL", function()
    local server <close> = always(reply(200, ""))
    for _, value in ipairs { "secret\r\nX-Evil: 1", "secret\n", "secret\r", "secret\0" } do
      assert.equal("the header X-Key has a line break or a zero byte; remove it",
        failure { server.url, headers = { ["X-Key"] = value } })
      assert.matches("header's name", failure { server.url, headers = { [value] = "1" } })
      assert.matches("one word", failure { server.url, method = value:gsub("%z", " ") })
      assert.matches("control character", failure(server.url .. "/" .. value))
    end
    assert.equal(0, server.connections)
  end)

  it("speaks only http and https", function()
    assert.matches("must begin with http", failure("file:///etc/hostname"))
    assert.matches("not valid", failure("http://127.0.0.1:port/"))
    local other <close> = always("")
    for _, location in ipairs { "file:///etc/hostname", "ftp://127.0.0.1:" .. other.port } do
      local server <close> = redirecting(302, location)
      assert.matches("other than http or https", failure(server.url))
    end
    assert.equal(0, other.connections)
  end)

  it("raises for wrong arguments, without repeating them", function()
    for message, request in pairs {
      ["it takes a URL"] = { url = "secret" },
      ["did you mean 'headers'"] = { "x", header = "secret" },
      ["headers must be a table, got string"] = { "x", headers = "Authorization: secret" },
      ["headers holds names"] = { "x", headers = { "Authorization: secret" } },
      ["not both"] = { "x", body = "secret", json = {} },
    } do
      local _, problem = pcall(http.request, request)
      assert.matches(message, problem, 1, true)
      assert.not_matches("secret", problem)
    end
    assert.error_matches(function() http.request("x", { method = "PUT" }) end, "in the same table")
  end)
end)

describe("a redirect", function()
  local SECRETS = { Authorization = "Bearer secret", Cookie = "a=secret", ["X-Api-Key"] = "secret" }

  it("keeps the headers on the same server, and the body only for 307 and 308", function()
    for status, expected in pairs { [301] = "GET ", [302] = "GET ", [303] = "GET ", [307] = "POST x" } do
      local server <close> = redirecting(status, "/end")
      assert.equal("arrived", http.request { server.url, body = "x", headers = SECRETS }.body)
      local last = server.requests[2]
      assert.equal(expected, last.method .. " " .. last.body)
      assert.equal("secret", last.headers["x-api-key"])
    end
  end)

  it("takes no credentials to another server", function()
    local other <close> = always(reply(200, "elsewhere"))
    for _, location in ipairs { other.url, "//localhost:" .. other.port } do
      local server <close> = redirecting(302, location)
      assert.equal("elsewhere", http.request { server.url, headers = SECRETS }.body)
      assert.equal("elsewhere", http.request((server.url:gsub("//", "//me:secret@"))).body)
      assert.equal("Basic bWU6c2VjcmV0", server.requests[2].headers.authorization)
    end
    assert.equal(4, #other.requests)
    for _, request in ipairs(other.requests) do
      for name in pairs(SECRETS) do assert.is_nil(request.headers[name:lower()]) end
    end
  end)

  it("takes no body to another server", function()
    local other <close> = always(reply(200, ""))
    local server <close> = redirecting(307, other.url)
    assert.matches("never sent on to another server", failure { server.url, json = { pin = "1234" } })
    assert.equal(0, other.connections)
  end)

  it("is followed only ten times", function()
    local server <close> = redirecting(302, "/again")
    assert.matches("more than 10 times", failure(server.url))
    assert.equal(11, #server.requests)
  end)
end)

describe("a server that misbehaves", function()
  it("is given up on when it is slow, in a message with no secret", function()
    local server <close> = always("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nsome")
    local url = server.url:gsub("//", "//me:secret@") .. "/secret?token=secret"
    assert.equal(("127.0.0.1:%d: timed out after 50 ms"):format(server.port), failure { url, timeout = 50 })
    assert.is_true(clock:run_until(function() return not next(server.sockets) end, 30000))
  end)

  it("is a failure when it is not there", function()
    local server = always("")
    server:close()
    assert.matches("onnect", failure(server.url))
  end)

  it("is a failure when it cuts its reply short", function()
    local server <close> = web_server.start(function(_, socket)
      socket:write("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nsome", function() socket:shutdown() end)
    end)
    assert.matches("5 bytes", failure(server.url))
  end)

  it("cannot send an endless body, endless headers, or a small file that unpacks to too much", function()
    local server <close> = web_server.start(function(request, socket)
      socket:write("HTTP/1.1 200 OK\r\n" .. (request.path == "/body" and "\r\n" or ""))
      web_server.flood(socket, ("X-Filler: %s\r\n"):format(("x"):rep(1000)):rep(60))
    end)
    assert.matches("larger than 4194304 bytes", failure { server.url .. "/body", timeout = 60000 })
    assert.matches("too large", failure { server.url .. "/head", timeout = 60000 }:lower())
    local packed <close> = always(reply(200, gzip(("x"):rep(100000)), { "Content-Encoding: gzip" }))
    assert.matches("raise max_size", failure { packed.url, max_size = 99999 })
    assert.equal(100000, #http.request { packed.url, max_size = 100000 }.body)
  end)
end)

describe("https", function()
  it("trusts a server only through its authority", function()
    local server <close> = always(reply(200, "safe"))
    local url = server:with_tls("good")
    assert.equal("safe", http.request { url, ca_file = certificates.path("ca.pem") }.body)
    assert.matches("certificate.*name its authority with ca_file", failure(url))
    assert.matches("absent.pem", failure { url, ca_file = "absent.pem" })
    assert.equal(1, #server.requests)
  end)

  it("receives a large reply whole", function()
    local large = ("0123456789"):rep(300000)
    local server <close> = always(reply(200, large))
    local url = server:with_tls("good")
    local answer = http.request { url, ca_file = certificates.path("ca.pem"), timeout = 60000 }
    assert.is_true(answer.body == large)
  end)

  for name, message in pairs { expired = "expired", other_name = "subject name" } do
    it("refuses the certificate " .. name, function()
      local server <close> = always(reply(200, ""))
      assert.matches(message, failure { server:with_tls(name), ca_file = certificates.path("ca.pem") })
      assert.equal(0, #server.requests)
    end)
  end
end)

describe("a script's request", function()
  it("looks up a name, and does not wait for a lookup that never ends", function()
    local server <close> = always(reply(200, "found"))
    local script = scripts.run([[
      print(http.request("http://after-0.test:" .. ...).body)
      print(http.request("http://absent.test:" .. ...))
      print(http.request { "http://after-600000.test:" .. ..., timeout = 50 })
    ]], server.port)
    assert.equal(0, script.status, script.stderr)
    assert.matches("^found\nnil\t.*resolve host.*\nnil\t.*timed out after 50 ms\n$", script.stdout)
  end)

  it("may time out, and its script end, while libcurl is still loading", function()
    local server <close> = web_server.start(function() end)
    local script = scripts.run("print(http.request { ..., timeout = 1 })", server.url)
    assert.equal(0, script.status, script.stderr)
    assert.matches("timed out", script.stdout)
  end)

  it("is what loads libcurl, and leaves no connection for a program to inherit", function()
    local server <close> = always(reply(200, ""))
    local script = scripts.run([[
      local function loaded(name) return io.open("/proc/self/maps"):read("a"):find(name) ~= nil end
      print(loaded("libcurl"), loaded("libmosquitto"))
      http.request(...)
      local connections, inherited = io.open("/proc/net/tcp"):read("a"), false
      for inode in process.run { "ls", "-l", "/proc/self/fd" }.output:gmatch("socket:%[(%d+)") do
        inherited = inherited or connections:find(" " .. inode .. " ") ~= nil
      end
      print(loaded("libcurl"), loaded("libmosquitto"), inherited)
    ]], server.url)
    assert.equal("false\tfalse\ntrue\tfalse\tfalse\n", script.stdout, script.stderr)
  end)
end)
