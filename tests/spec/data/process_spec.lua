local clock = require("perilune.clock").real()
local file = require "perilune.util.file"
local process = require "perilune.process"
local scratch = require "support.scratch"
local scripts = require "support.scripts"
local task = require "perilune.util.task"

local function shell(script, options)
  return process.run(table.move({ "sh", "-c", script }, 1, 3, 1, options or {}))
end

local function await_end(pid)
  local deadline = clock:now() + 30000
  while (file.read(("/proc/%d/stat"):format(pid)) or ""):find("%) [^Z]") do
    assert(clock:now() < deadline, "the program is still running")
    task.sleep(clock, 10)
  end
end

describe("process.run", function()
  it("returns the status, the output and the errors", function()
    assert.same({ status = 3, output = "out\n", errors = "err\n" }, shell("echo out; echo err >&2; exit 3"))
    assert.equal(137, shell("kill -9 $$").status)
  end)

  it("passes each argument as it is, with no shell", function()
    local result = process.run { "printf", "%s|", "a b", "$HOME", "; id", "*", "", 7 }
    assert.equal("a b|$HOME|; id|*||7|", result.output)
  end)

  it("gives input, a folder and variables", function()
    local large = ("x"):rep(1 << 20)
    assert.equal(large, process.run { "cat", input = large }.output)
    assert.equal(0, process.run { "true", input = large }.status)
    assert.equal("", process.run { "cat" }.output)
    local options = { cwd = "/usr", env = { WORD = "é", N = 7, PERILUNE = false } }
    assert.equal("/usr é7 gone\n", shell('echo "$(pwd) $WORD$N ${PERILUNE-gone}"', options).output)
  end)

  it("says why a program cannot start", function()
    assert.matches("absent%-program: there is no such", select(2, process.run { "absent-program" }))
    assert.matches("each argument as its own string", select(2, process.run { "df -h" }))
    assert.matches("no folder /absent", select(2, process.run { "true", cwd = "/absent" }))
    assert.matches("permission denied", select(2, process.run { scratch.folder { a = "" } .. "/a" }))
  end)

  it("raises for wrong arguments", function()
    for message, command in pairs {
      ["in a list"] = "df -h",
      ["item 2 of the list"] = { "echo", nil, "x" },
      ["no zero byte"] = { "echo", "a\0b" },
      ["did you mean 'timeout'"] = { "true", timout = 1 },
      ["timeout must be a number above 0"] = { "true", timeout = 0 / 0 },
      ["env holds names"] = { "true", env = { "A=b" } },
    } do
      assert.error_matches(function() process.run(command) end, message, 1, true)
    end
    assert.error_matches(function() process.run({ "true" }, { timeout = 1 }) end, "in the same table")
  end)

  it("removes terminal codes, unless asked not to", function()
    local coloured = "\27[1;31mred\27(B\27[m\15 \27]8;;http://a\27\\link\27]8;;\27\\ \27]0;title\aé\27[K\n"
    assert.equal("red link é\n", process.run { "cat", input = coloured }.output)
    assert.equal("red link é\n", shell("cat >&2", { input = coloured }).errors)
    assert.equal(coloured, process.run { "cat", input = coloured, raw = true }.output)
  end)

  it("lets a backspace take back a character, as in a spinner or bold text", function()
    assert.equal("é done\nx", process.run { "cat", input = "é\bé |\b/\b50%\b\b\bdone\n\bx" }.output)
  end)

  it("ends a line at a carriage return, so that progress arrives as it is printed", function()
    local lines = {}
    local function add(line)
      table.insert(lines, line)
      return line ~= "3%"
    end
    assert(shell([[printf 'a\r'; sleep 0.02; printf '\n\r\n\r1%%\r2%%\r3%%\r'; sleep 60]], {
      on_line = add, timeout = 5000,
    }))
    assert.same({ "a", "", "1%", "2%", "3%" }, lines)
    lines = {}
    process.run { "printf", "a\rb\r\n", on_line = add, raw = true }
    assert.same({ "a\rb\r" }, lines)
  end)

  it("streams whole lines in order, to a callback that may wait", function()
    local lines = {}
    local result = shell([[printf 'one\r\n\033[3'; sleep 0.02; printf '2mtwo\n\nlast']], {
      on_line = function(line)
        task.sleep(clock, 1)
        table.insert(lines, line)
      end,
    })
    assert.same({ "one", "two", "", "last" }, lines)
    assert.same({ status = 0, output = "", errors = "" }, result)
  end)

  it("cuts an endless line into pieces, and stops when the callback returns false", function()
    local sizes = {}
    local result = process.run { "cat", "/dev/zero", on_line = function(line)
      table.insert(sizes, #line)
      return #sizes < 2
    end }
    assert.same({ 65536, 65536 }, sizes)
    assert.equal(143, result.status)
  end)

  it("keeps the loop turning under a flood of lines", function()
    local fired = false
    task.spawn(process.run, { "yes", on_line = function() return not fired end })
    task.sleep(clock, 30)
    fired = true
    assert.same({ nil, "yes printed more than 4 MB; read it with on_line" }, { process.run { "yes" } })
  end)

  it("ends the program when the time is up", function()
    assert.same({ nil, "sleep timed out after 20 ms" }, { process.run { "sleep", 600, timeout = 20 } })
  end)

  it("ends what the program started, even if that ignores SIGTERM, when the callback fails", function()
    local pid
    assert.error_matches(function()
      shell("trap '' TERM; sleep 600 & echo $!; wait", { on_line = function(line)
        pid = tonumber(line)
        error("my mistake")
      end })
    end, "my mistake")
    await_end(pid)
  end)
end)

describe("a script's program", function()
  local FOLLOW = [[
    local started
    require("perilune.util.task").spawn(process.run, { "sh", "-c", "trap '' TERM; echo $$; exec sleep 600",
      on_line = function(pid) print(pid); started = true end })
    clock:run_until(function() return started end)
  ]]

  for name, ending in pairs { ["reaches its end"] = "", ["calls os.exit"] = "os.exit(0)" } do
    it("is ended when the script " .. name, function()
      local script = scripts.run(FOLLOW .. ending)
      assert.equal(0, script.status, script.stderr)
      await_end(tonumber(script.stdout))
    end)
  end

  it("is ended by Ctrl-C, which still ends the script", function()
    local script = scripts.start(FOLLOW .. "perilune.run()"):await_output("%d\n"):stop("sigint")
    assert.equal(130, script.status)
    await_end(tonumber(script.stdout))
  end)

  it("may fail to start as the script's last act", function()
    local script = scripts.run('print(process.run { "absent-program" })')
    assert.equal(0, script.status, script.stderr)
    assert.matches("no such program", script.stdout)
  end)
end)
