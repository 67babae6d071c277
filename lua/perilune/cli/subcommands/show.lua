-- perilune show: draws a text, and perhaps a progress bar, and leaves the picture on the display.
local encoding = require "perilune.util.encoding"
local lines = require "perilune.ui.lines"
local progress_input = require "perilune.cli.progress_input"
local report = require "perilune.cli.report"
local running = require "perilune.cli.running"
local text_file = require "perilune.util.text_file"
local themes = require "perilune.ui.theme"
local ui = require "perilune.ui"

local command = {}

local STANDARD_INPUT = "-"

-- Far more than any display can show. The rest of a longer text is dropped.
local LONGEST_TEXT = 16384

local function read_progress(text)
  if text == STANDARD_INPUT then return text end
  local percent = tonumber((text:gsub("%%$", "")))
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

-- A label would scroll a long text or turn its pages, but nothing moves once the command has ended.
local still_text = ui.widget {
  name = "still_text",
  properties = { content = "string", align = { "left", "center" } },
  measure = function(self, width) return width, self.theme.fonts.normal:height() end,
  paint = function(self, pen)
    local font = self.theme.fonts.normal
    local fitted = lines.fit(font, self.content, self.width, self.height // font:height(), true)
    local top = (self.height - #fitted * font:height()) // 2
    for index, line in ipairs(fitted) do
      pen:text(0, top + (index - 1) * font:height(), line, { w = self.width, align = self.align })
    end
  end,
}

local function text_for(state)
  -- Centring each line would break up columns or indents that were made with spaces.
  local is_laid_out = state.text:find("\n") and state.text:find("  ")
  local align = is_laid_out and "left" or "center"
  if not state.is_live then return still_text { content = state.text, align = align, grow = 1 } end
  return ui.label { state.text, wrap = true, scroll = true, align = align, grow = 1 }
end

local function view(state, app)
  local theme = themes.of(app.model)
  -- On the smallest displays the text and the bar matter more than the title.
  local has_room_for_title = theme.height >= (state.percent and 3 or 2) * theme.line
  return ui.screen {
    title = has_room_for_title and state.title,
    text_for(state),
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

local function follow_progress(runner, on_end)
  return progress_input.follow(function(percent, has_ended)
    runner:update(function(state)
      state.percent = percent or state.percent
      state.is_live = not has_ended
    end)
    if has_ended then on_end() end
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
    prepare = function(_, display) display.link:spare_flash() end,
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
