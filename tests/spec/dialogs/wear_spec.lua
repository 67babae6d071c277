-- A script may run show and ask every few seconds, and a display's flash lasts about 100,000 writes.
local closing = require "perilune.util.closing"
local emulators = require "perilune.emulator"
local perilune = require "perilune"
local process = require "support.process"
local pty = require "perilune.pty"
local scratch = require "support.scratch"

-- The texts are too short to be worth storing a font for, however long a busy machine takes.
local SHOW = { "show", "." }
local PROGRESS = { "show", "", "--progress", "-" }
local ASK = { "ask", "", ".", "--timeout", "0.05" }

local REMEMBER_ON = "\254\147\1"

describe("the flash writes of show and ask", function()
  --- The writes that each command causes, when they are run one after another.
  local function costs(emulator, commands)
    local terminal = assert(pty.serve(emulator, scratch.folder() .. "/display"))
    local _ <close> = closing(function()
      terminal.close()
      emulator:close()
    end)
    local writes = {}
    for index, command in ipairs(commands) do
      local before = emulator:status().flash_writes
      local child = process.run { command[1], "--device", terminal.path, table.unpack(command, 2) }
      assert.not_matches("perilune:", child.stderr)
      assert.equal(command == ASK and 1 or 0, child.status)
      terminal.drain()
      writes[index] = emulator:status().flash_writes - before
    end
    return writes
  end

  it("are one after power-up, which turns Remember off, and then none", function()
    local emulator = emulators.new("GLK19264A-7T-1U")
    emulator:write(REMEMBER_ON)
    assert.same({ 1, 0, 0, 0 }, costs(emulator, { SHOW, PROGRESS, ASK, SHOW }))
  end)

  it("are none on firmware that has no scratchpad to tell of a power-up", function()
    assert.same({ 0 }, costs(emulators.new(perilune.model("GLT240128", "8.1")), { ASK }))
  end)

  it("are none where turning Remember off is free", function()
    local emulator = emulators.new(perilune.model("GLT240128", "8.0"))
    emulator:write(REMEMBER_ON)
    assert.same({ 0 }, costs(emulator, { SHOW }))
  end)
end)
