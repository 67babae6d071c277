-- A 20x4 status display that other programs feed over a local socket, a line at a time:
--
--   echo "title Nightly build" | nc -U -N "$XDG_RUNTIME_DIR/perilune-status"
--
-- The lines are `title TEXT`, `text TEXT`, `progress 0..100` and `alert TEXT`.
local ui = require "perilune.ui"
local uv = require "luv"

local LONGEST_LINE = 1024
local FOLDER = os.getenv("XDG_RUNTIME_DIR") or uv.os_homedir()

local function handle_line(state, app, line)
  local verb, text = line:match("^%s*(%S*)%s*(.-)%s*$")
  local percent = tonumber(text)
  if verb == "title" or verb == "text" then
    state[verb] = text
  elseif verb == "progress" and percent and percent >= 0 and percent <= 100 then
    state.progress = math.floor(percent)
  elseif verb == "alert" then
    app:alert(text, { ms = 5000 })
  elseif verb ~= "" then
    return "expected: title TEXT, text TEXT, progress 0..100 or alert TEXT\n"
  end
end

local function serve(state, app, client)
  local pending = ""
  client:read_start(function(_, data)
    pending = (pending .. (data or "\n")):gsub("([^\n]*)\n", function(line)
      local problem = handle_line(state, app, line)
      if problem then client:try_write(problem) end
      return ""
    end)
    if not data or #pending > LONGEST_LINE then client:close() end
  end)
end

local function listen(state, app)
  -- A socket left behind by a crash would stop this one from binding.
  local old = uv.fs_lstat(state.socket)
  if old and old.type == "socket" then uv.fs_unlink(state.socket) end
  local server = uv.new_pipe()
  assert(server:bind(state.socket))
  assert(server:listen(8, function()
    local client = uv.new_pipe()
    if server:accept(client) then serve(state, app, client) else client:close() end
  end))
end

local function status(state, app)
  local percent = ("%3d%%"):format(state.progress)
  -- Two rows leave no room for a bar.
  if app.model.height <= 2 then
    return ui.screen { title = state.title, status = percent, ui.text { state.text } }
  end
  return ui.screen {
    title = state.title,
    ui.text { state.text },
    footer = ui.row { ui.bar { value = state.progress }, percent },
  }
end

return ui.app {
  model = "VK204-25",
  state = {
    socket = FOLDER .. "/perilune-status", title = "Status", text = "Waiting for news", progress = 0,
  },
  screens = { status = status },
  on_start = listen,
}
