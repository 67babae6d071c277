-- Gives what a generator in docs/generate prints.
local process = require "support.process"

return function(what)
  local generator = process.run { "exec", "docs/generate/main.lua", what }
  assert(generator.status == 0, generator.stderr)
  return generator.stdout
end
