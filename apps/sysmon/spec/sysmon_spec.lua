local testing = require "perilune.testing"

local function first_match(path, pattern)
  local handle <close> = assert(io.open(path))
  return handle:read("a"):match(pattern)
end

describe("the system monitor", function()
  it("shows this machine's own figures", function()
    local panel = testing.launch("apps/sysmon"):advance(3000)
    assert.near(tonumber(first_match("/proc/loadavg", "%S+")), tonumber(panel:text():match("Load (%S+)")), 2)
    local gigabytes = first_match("/proc/meminfo", "MemTotal:%s*(%d+)") / 2 ^ 20
    assert.matches(("/%.1fG"):format(gigabytes), panel:tap("Memory"):text(), 1, true)
    assert.equal(4, #panel.state.memory)
    assert.matches(panel.state.addresses[1].ip:sub(1, 12), panel:tap("Network"):text(), 1, true)
  end)

  it("charts its history", function()
    local panel = testing.launch("apps/sysmon")
    panel.state.load = 0.42
    for index = 1, 120 do panel.state.processor[index] = 20 + index % 40 + index * 7 % 11 end
    panel:assert_picture("apps/sysmon/spec/load.png")
  end)

  it("goes both ways round its pages by keys", function()
    local panel = testing.launch("apps/sysmon", { model = "VK204-25" })
    assert.equal("network", panel:press("left"):screen())
    assert.equal("memory", panel:press("right", "right"):screen())
  end)

  it("turns its own pages on a display with no input", function()
    assert.equal("memory", testing.launch("apps/sysmon", { model = "MOS-AL162" }):advance(5000):screen())
  end)
end)
