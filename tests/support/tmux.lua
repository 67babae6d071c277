-- A real terminal for specs: a shell in a tmux server of its own, in a throw-away folder.
local clock = require("perilune.clock").real()
local process = require "support.process"
local scratch = require "support.scratch"

local tmux = {}

local Terminal = {}
Terminal.__index = Terminal

--- Runs a tmux command and returns what it prints.
function Terminal:ask(...)
  local env = { TMUX = false, PS1 = "$ ", HISTFILE = "/dev/null", LC_ALL = "C.UTF-8" }
  local how = { program = "tmux", cwd = self.folder, env = env, "-S", "socket", "-f", "/dev/null", ... }
  local child = process.run(how)
  assert(child.status == 0, child.stderr)
  return child.stdout
end

function Terminal:screen() return self:ask("capture-pane", "-p") end

--- Sends bytes as though they were typed.
function Terminal:type(bytes)
  local codes = {}
  for index = 1, #bytes do codes[index] = ("%x"):format(bytes:byte(index)) end
  self:ask("send-keys", "-H", table.unpack(codes))
end

--- Waits until the screen matches, and returns it.
function Terminal:await(pattern)
  local deadline = clock:now() + process.PATIENCE
  while true do
    local screen = self:screen()
    if screen:find(pattern) then return screen end
    assert(clock:now() < deadline, ("the terminal never showed '%s':\n%s"):format(pattern, screen))
    clock:run_until(function() end, 10)
  end
end

function Terminal:close() self:ask("kill-server") end

--- The shell is bash with no line editor, so that it leaves the terminal's modes as it finds them.
function tmux.open(columns, rows, files)
  local self = setmetatable({ folder = scratch.folder(files) }, Terminal)
  local size = { "-x", tostring(columns), "-y", tostring(rows) }
  self:ask("new-session", "-d", size[1], size[2], size[3], size[4], "bash", "--norc", "--noediting")
  self:await("%$")
  return self
end

return tmux
