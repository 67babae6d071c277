local clock = require("perilune.clock").real()
local core = require "perilune.core.emulator_pty"
local file = require "perilune.util.file"
local process = require "support.process"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

-- A child may exit before its input is written.
require("perilune.core.port").survive_broken_pipes()

describe("perilune exec", function()
  it("runs a file with the module, a display and its arguments at hand", function()
    local folder = scratch.folder { ["my script.lua"] = "\239\187\191" .. [[
      display:clear_screen()
      display:write((...))
      display:flush()
      print(perilune.version, arg[1], emulator:text():match "%S+")
    ]] }
    local run =
      process.run { cwd = folder, "exec", "my script.lua", "héllo", "--model", "vk204-25" }
    assert.matches("^%d+%.%d+%.%d+\théllo\th.*llo\n$", run.stdout)
  end)

  it("serves events until stopped", function()
    local run = process.run { "exec", "-", "--trace", input = [[
      display:on("touch", function(touch)
        print(touch.x, display:read_version())
        perilune.stop()
      end)
      emulator:touch("press", 7, 8)
      perilune.run()
    ]] }
    assert.same({ 0, "7\t8.6\n" }, { run.status, run.stdout })
    assert.matches('< touch { action = "press", x = 7, y = 8 }', run.stderr, 1, true)
  end)

  it("fails with the line at fault, in a listener too", function()
    for _, source in ipairs {
      "\ndisplay:draw_pixel(999, 0)",
      '\ndisplay:on("touch", function() error "oops" end)'
        .. '\nemulator:touch("press", 1, 1) perilune.run()',
      "\nthis is not Lua",
    } do
      local run = process.run { "exec", "-", input = source }
      assert.equal(1, run.status)
      assert.matches("^perilune: stdin:2:", run.stderr)
    end
  end)
end)

describe("perilune repl", function()
  it("evaluates piped lines, across several if need be, and outlives errors", function()
    local run = process.run { "repl", input = [[
      display:read_version(), { 1, on = true }
      for i = 1, 2 do
        print(i)
      end
      error "oops"
      display:echo("\27\255")]] }
    assert.equal('"8.6"\t{ 1, on = true }\n1\n2\n"\\027\\255"\n', run.stdout)
    assert.same({ 1, "input:1: oops\n" }, { run.status, run.stderr })
  end)

  it("edits, completes and remembers lines on a terminal, while the loop runs", function()
    local pair, descriptor, path = assert(core.open(19200))
    local screen, state = "", scratch.folder()
    local poll = uv.new_poll(descriptor)
    poll:start("r", function() screen = screen .. (uv.fs_read(descriptor, 4096, -1) or "") end)
    finally(function()
      poll:close()
      pair:close()
    end)
    local repl = process.start {
      program = "sh", "-c", 'stty sane <"$0"; exec "$PERILUNE" repl <"$0" >"$0"', path,
      env = { XDG_STATE_HOME = state, TERM = "xterm" },
    }
    local function type_until(keys, pattern)
      screen = ""
      uv.fs_write(descriptor, keys, -1)
      local shown = clock:run_until(function() return screen:find(pattern) end, process.PATIENCE)
      if not shown then error(("%q never showed %q"):format(screen, pattern), 2) end
    end
    type_until("", "> $")
    type_until("disp\t:read_v\t()\n", '"8.6"%s+> $')
    type_until("\27[A\n", '"8.6"%s+> $')
    type_until("6 * 7\1" .. "1\n", "112%s+> $")
    type_until("#'é'\n", "2%s+> $")
    type_until("display:gpo_o\t", "gpo_off  gpo_on.*> display:gpo_o")
    repl:kill("sigint")
    type_until("", "\n> $")
    type_until("display.clock:after(50, function() print(6 * 9) end)\n", "54%s.*> $")
    uv.fs_write(descriptor, "\4", -1)
    assert.equal(0, repl:wait().status, repl.stderr)
    assert.matches("display:read_version", file.read(state .. "/perilune/history"))
  end)
end)
