local cli = require "perilune.cli.subcommands"
local generate = require "support.docs.generate"
local process = require "support.process"
local scratch = require "support.scratch"

describe("a user who presses Tab", function()
  local script = generate("completion")
  local ASK = [=[
    compopt() { [[ $2 != default ]] || echo PATHS; }
    COMP_WORDS=(perilune "$@") COMP_CWORD=$#
    _perilune
    printf '%s\n' "${COMPREPLY[@]}" | LC_ALL=C sort]=]

  --- The words are as bash splits them; the last is under the cursor.
  local function offers(...)
    local bash = process.run { program = "bash", "-c", script .. ASK, "bash", ... }
    assert.equal("", bash.stderr)
    return (bash.stdout:gsub("%s+", " "):match("^%s*(.-)%s*$"))
  end

  it("is offered commands, actions and their options", function()
    assert.equal("repl run", offers("r"))
    assert.equal("restore rm", offers("fs", "--device", "auto", "r"))
    assert.equal("--no-reload", offers("run", "app", "--web", "--no"))
    assert.equal("--image", offers("fs", "backup", "--i"))
    assert.equal("--yes", offers("fs", "backup", "--y"))
    assert.equal("", offers("fs", "ls", "--i"))
  end)

  it("is offered the values that fit", function()
    assert.equal("VK404-25 VK404-55", offers("run", "--model", "vk404"))
    assert.equal("VK404-25 VK404-55", offers("run", "--model", "=", "vk404"))
    assert.equal("contain cover", offers("convert", "--fit", "co"))
    assert.equal("bitmap bitmap_mask", offers("fs", "mv", "font", "3", "b"))
    assert.equal("PATHS auto", offers("probe", "--device", "a"))
    assert.matches("^[%w_]+= ", offers("run", "--quirk", ""))
  end)

  it("is offered paths only where one can go", function()
    assert.equal("PATHS", offers("run", "--quirk", "some", "=", "yes", "--wait", ""))
    assert.equal("PATHS", offers("convert", "a.png", "b.png", ""))
    assert.equal("", offers("run", "app", ""))
    assert.equal("", offers("run", "--baud", ""))
  end)
end)

describe("a reader of man perilune", function()
  it("finds every command and option that --help has, typeset without a warning", function()
    local groff = process.run {
      program = "groff", "-man", "-ww", "-Tascii", "-P-cbou", "-rLL=200n", "perilune.1",
      cwd = scratch.folder { ["perilune.1"] = generate("man_page") },
    }
    assert.equal("", groff.stderr)
    for _, command in ipairs(cli.subcommands) do
      assert.matches("perilune " .. command[1], groff.stdout, 1, true)
      for option in cli.parser(command[1]):get_help():gmatch("%-%-[%l-]+") do
        assert.matches(option, groff.stdout, 1, true)
      end
    end
  end)
end)
