local process = require "support.process"
local scratch = require "support.scratch"
local served = require "support.served"

describe("make run", function()
  local function environment()
    return { TERM = "xterm", MAKEFLAGS = false, XDG_STATE_HOME = scratch.folder() }
  end

  local function in_terminal(columns, rows)
    local command = ("stty cols %d rows %d; exec make run"):format(columns, rows)
    local child = process.start {
      program = "script", "-qec", command, "/dev/null", input = true, env = environment(),
    }
    finally(function()
      child.stdin:write("\3")
      child:wait()
      served.stop_all()
    end)
    child.url = child:await_output("http://%S+%s").stdout:match("http://%S+")
    return child
  end

  it("keeps the URL under the terminal's view of the panel", function()
    local child = in_terminal(160, 60)
    child:await_output("\27%[%?1049h.*In a browser: http://")
    served.page(child).shows("Order a drink")
  end)

  it("falls back to the URL when the terminal is too small", function()
    local child = in_terminal(30, 8)
    child:await_output("the terminal is 30x8, and the GLT240128 needs")
    served.page(child).shows("Order a drink")
  end)

  it("prints one frame and ends when there is no terminal", function()
    local child = process.run { program = "make", "run", env = environment() }
    assert.equal(0, child.status)
    assert.matches("\226[\160-\163]", child.stdout) -- braille
    assert.not_matches("http", child.stdout)
  end)
end)
