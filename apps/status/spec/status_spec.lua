local testing = require "perilune.testing"
local uv = require "luv"

describe("the status display", function()
  local panel, client, answer

  before_each(function()
    local socket = os.tmpname()
    os.remove(socket)
    panel, client, answer = testing.launch("apps/status", { state = { socket = socket } }), uv.new_pipe(), nil
    client:connect(socket, function() client:read_start(function(_, data) answer = data end) end)
  end)

  after_each(function()
    client:close()
    panel:close()
  end)

  it("shows what arrives on its socket", function()
    client:write("title Nightly build\r\ntext Linking the café module\nprogress 64\n")
    panel:wait_for("64%"):assert_picture("apps/status/spec/progress.png")
    client:write("alert Disk full\n")
    assert.matches("Nightly build", panel:wait_for("Disk full"):advance(5000):text())
  end)

  it("tells a client what it did not understand", function()
    client:write("progress nan\n")
    panel:wait_for(function() return answer end)
    assert.matches("expected: title TEXT", answer)
  end)
end)
