-- Runs a script with `perilune exec`, where no name is ever looked up for real.
local process = require "support.process"
local scratch = require "support.scratch"

local scripts = {}

local HEADER = [[
local http, json, mqtt, process =
  require "perilune.http", require "perilune.json", require "perilune.mqtt", require "perilune.process"
local clock = require("perilune.clock").real()
io.stdout:setvbuf("line")
]]

--- Changes to the environment that put tests/resolver in place of the name resolver, and that
--- leave out this machine's own proxy and certificate settings.
function scripts.environment()
  return {
    LD_PRELOAD = os.getenv("PERILUNE_BUILD") .. "/tests/resolver.so",
    ASAN_OPTIONS = "verify_asan_link_order=0:" .. (os.getenv("ASAN_OPTIONS") or ""),
    no_proxy = "*",
    SSL_CERT_FILE = false,
    SSL_CERT_DIR = false,
  }
end

--- Starts `source`, in which the four data modules and `clock` are known. The rest is its `...`.
function scripts.start(source, ...)
  local folder = scratch.folder { ["script.lua"] = HEADER .. source }
  return process.start { env = scripts.environment(), cwd = folder, "exec", "script.lua", ... }
end

function scripts.run(source, ...) return scripts.start(source, ...):wait() end

return scripts
