-- perilune show: draws a text, and perhaps a progress bar, and leaves the picture on the display.
local clock = require("perilune.clock").real()
local encoding = require "perilune.util.encoding"
local report = require "perilune.cli.report"
local running = require "perilune.cli.running"
local text_file = require "perilune.util.text_file"
local themes = require "perilune.ui.theme"
local ui = require "perilune.ui"
local uv = require "perilune.util.loop"

local command = {}

local STANDARD_INPUT = "-"

-- Far more than any display can show. The rest of a longer text or line is dropped.
local LONGEST_TEXT = 16384

--- The percentage in a line: the whole of it if that is a number, or else the last number before a "%".
local function percentage_in(line)
  line = line:gsub(",", ".")
  local number = line:match("^%s*([+-]?[%d.]+)%s*$")
  for each in line:gmatch("%f[%d.][%d.]+ ?%%") do number = each:match("[%d.]+") end
  return number and tonumber(number)
end

local function read_progress(text)
  local percent = tonumber((text:gsub("%%$", "")))
  if text == STANDARD_INPUT then return text end
  if percent and percent >= 0 and percent <= 100 then return percent end
  return nil, ("the progress is a percentage from 0 to 100, or - to read them, not '%s'"):format(text)
end

---@param parser table
function command.configure(parser)
  parser:argument("text", "What to show, or - to read it from standard input."):argname("TEXT")
  parser:option("--title", "A line above the text."):argname("TITLE")
  parser:option("--progress", "Show a bar at this percentage, or with - at each one from standard input.")
    :argname("N"):convert(read_progress)
  running.add_options(parser)
end

local function progress_row(theme, percent)
  local widest = theme.fonts.normal:measure("100%")
  return ui.row {
    valign = "center",
    ui.bar { value = percent, grow = 1 },
    ui.label { ("%d%%"):format(math.floor(percent)), w = widest, align = "right" },
  }
end

local function view(state, app)
  local theme = themes.of(app.model)
  -- On the smallest displays the text and the bar matter more than the title.
  local has_room_for_title = theme.height >= (state.percent and 3 or 2) * theme.line
  return ui.screen {
    title = has_room_for_title and state.title,
    ui.label { state.text, wrap = true, scroll = state.is_live, align = "center", grow = 1 },
    state.percent and progress_row(theme, state.percent),
  }
end

--- The app. While `is_live`, a text that is too long turns its pages.
---@param state { text: string, title: string?, percent: number?, is_live: boolean? }
---@return perilune.AppDefinition
function command.app(state) return ui.app { state = state, screens = { show = view } } end

local function read_text()
  local bytes = io.stdin:read(LONGEST_TEXT) or ""
  -- Half of a character at the cut would make the whole text look like Latin-1.
  if #bytes == LONGEST_TEXT then bytes = bytes:gsub("[\194-\244][\128-\191]*$", "") end
  local text = text_file.to_utf8(bytes, "standard input") or bytes
  return text:match("^.*[^\r\n]") or ""
end

--- Calls `on_bytes` with each piece of standard input, and then with nil. Returns a function that stops.
local function read_input(on_bytes)
  local kind = uv.guess_handle(0)
  if kind == "tty" or kind == "pipe" or kind == "tcp" then
    local stream = kind == "tty" and uv.new_tty(0, true) or uv.new_pipe()
    if kind ~= "tty" then stream:open(0) end
    stream:read_start(clock:guard(function(_, bytes) on_bytes(bytes) end))
    return function() stream:close() end
  end
  -- A file is always ready, so it cannot be watched. Read a piece in each turn of the loop.
  local idle = uv.new_idle()
  idle:start(clock:guard(function()
    local bytes = io.stdin:read(LONGEST_TEXT)
    if not bytes then idle:stop() end
    on_bytes(bytes)
  end))
  return function() idle:close() end
end

--- Follows the percentages on standard input. Programs that redraw one line end it with CR.
local function follow_progress(runner, on_end)
  local unfinished = ""
  return read_input(function(bytes)
    local percent
    -- Without its zero bytes, a number in UTF-16 reads as it does in ASCII.
    local text = unfinished .. (bytes or "\n"):gsub("[\0\239\187\191\254\255]", "")
    local finished = #text - #text:reverse():match("^[^\r\n]*")
    for line in text:sub(1, finished):gmatch("[^\r\n]+") do percent = percentage_in(line) or percent end
    unfinished = text:sub(finished + 1):sub(-LONGEST_TEXT)
    runner:update(function(state)
      if percent then state.percent = math.max(0, math.min(percent, 100)) end
      state.is_live = bytes ~= nil
    end)
    if not bytes then on_end() end
  end)
end

---@param args table
function command.run(args)
  local follows = args.progress == STANDARD_INPUT
  if follows and args.text == STANDARD_INPUT then
    report.usage("the text and the progress cannot both come from standard input")
  end
  local app = command.app {
    text = encoding.utf8_or_latin1(args.text == STANDARD_INPUT and read_text() or args.text),
    title = args.title and encoding.utf8_or_latin1(args.title),
    percent = follows and 0 or args.progress,
    is_live = follows,
  }
  local was_lost = false
  local status = running.run(args, app, {
    name = "show",
    keep_picture = true,
    one_picture = not follows,
    skip_terminal_view = true,
    signal_status = 1,
    started = function(runner)
      -- The emulator ends with this program, so a page that shows it needs the program to stay.
      local function finish()
        if args.device or not args.web then runner:quit() end
      end
      local stop_reading = follows and follow_progress(runner, finish)
      if not follows then finish() end
      return function()
        if stop_reading then stop_reading() end
        was_lost = not runner.display.connected
      end
    end,
  })
  if was_lost then report.fail("the display was lost before it showed the last picture") end
  return status
end

return command
