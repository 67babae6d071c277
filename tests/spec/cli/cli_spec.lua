local printable = require "perilune.util.printable"
local process = require "support.process"

describe("perilune", function()
  it("tells its version and its commands, from any folder", function()
    assert.matches("^perilune %d+%.%d+%.%d+\n$", process.run({ "--version", cwd = "/" }).stdout)
    local help = process.run { "--help" }
    assert.equal(0, help.status)
    assert.matches("screenshot +Save a picture", help.stdout)
  end)

  it("exits 2 on wrong usage, saying what was meant", function()
    for expected, arguments in pairs {
      ["Usage"] = {},
      ["did you mean 'run'"] = { "rnu" },
      ["unknown option"] = { "disasm", "--loud" },
      ["unknown model 'GLX'"] = { "disasm", "--model", "GLX" },
      ["NAME=VALUE"] = { "disasm", "--quirk", "solid_255" },
      ["yes or no"] = { "disasm", "--quirk", "solid_255=maybe" },
    } do
      local result = process.run(arguments)
      assert.same({ 2, "" }, { result.status, result.stdout })
      assert.matches(expected, result.stderr)
    end
  end)

  it("runs with its standard input closed, as some daemons start their children", function()
    local result = process.run { program = "sh", "-c", '"$PERILUNE" show Hello --model VK204-25 <&-' }
    assert.same({ 0, "" }, { result.status, result.stderr })
    assert.matches("Hello", result.stdout)
  end)

  it("keeps users' text from acting on the terminal", function()
    assert.equal("é\\027[2J\\u{9B}\\255\n", printable("é\27[2J\u{9B}\255\n"))
  end)
end)

describe("perilune disasm", function()
  it("lists commands, text, transfers and unfinished bytes", function()
    local upload = "\254\94\1\0\2\0\0\0" .. "\254\1\88\1"
    local result = process.run { "disasm", input = "\254X21\176\27\254\1" .. upload .. "\254l\1" }
    assert.equal([[
     0  clear_screen()
     2  write("21°\027")
     6  -- unknown opcode 1
     8  upload_bitmap(1, [2 bytes])
    16  -- the transfer
    20  -- unfinished: "\254l\001"
]], result.stdout)
  end)

  it("shows a code that is not a character as its number", function()
    assert.equal('     0  write("\\1303.40\\n")\n', process.run({ "disasm", input = "\1303.40\n" }).stdout)
  end)

  it("reads bytes as the manuals write them", function()
    local result = process.run { "disasm", "--numbers", "--model", "VK204-25", input = "0xFE 89,1" }
    assert.equal("     0  set_vfd_brightness(1)\n", result.stdout)
  end)

  it("names a file it cannot read", function()
    local result = process.run { "disasm", "absent.bin" }
    assert.equal(1, result.status)
    assert.matches("cannot read absent.bin", result.stderr)
  end)
end)
