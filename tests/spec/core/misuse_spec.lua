local devices = require "support.devices"
local file = require "perilune.util.file"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

local SEEDS, ROUNDS = tonumber(os.getenv("MISUSE_SEEDS")) or 2, 4

local function modules()
  local names = {}
  for _, folder in ipairs { "bindings", "bindings/optional" } do
    local listing = assert(uv.fs_scandir(folder))
    for name in uv.fs_scandir_next, listing do
      local source = name:find("%.c$") and assert(file.read(folder .. "/" .. name))
      names[#names + 1] = source and source:match("PL_MODULE%(([%w_]+)%)") or nil
    end
  end
  return names
end

describe("every function and method of the C modules", function()
  for seed = 1, SEEDS do
    it("survives wrong types, use after close, collection and re-entry, seed " .. seed, function()
      local machine <close>, folder = devices.new(), scratch.folder()
      local run = machine:run {
        cwd = folder, detached = true,
        env = { HOME = folder, TERM = "dumb" }, -- libtinfo leaks a little for any other terminal
        "exec", uv.cwd() .. "/tests/support/misuse.lua", seed, ROUNDS, table.unpack(modules()),
      }
      assert.equal(0, run.status, run.stderr)
      -- Each was also called rightly, but for the one that is never given a bus to open.
      local gaps, count, interrupted = run.stdout:match("(never .*)\n(%d+) functions.*, (%d+) times")
      assert.equal("never taken\tport.open_i2c", gaps)
      assert(tonumber(count) > 140 and tonumber(interrupted) > 50, run.stdout)
    end)
  end
end)
