-- perilune ask: asks a question on the display, and prints the answer.
local encoding = require "perilune.util.encoding"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"
local running = require "perilune.cli.running"
local themes = require "perilune.ui.theme"
local ui = require "perilune.ui"
local uv = require "perilune.util.loop"

local command = {}

local DEFAULT_CHOICES = { "Yes", "No" }
local LONGEST_TIMEOUT = 365 * 86400

local function read_timeout(text)
  local seconds = tonumber(text)
  if seconds and seconds > 0 and seconds <= LONGEST_TIMEOUT then return seconds end
  return nil, ("the time-out is a number of seconds, above 0 and up to a year, not '%s'"):format(text)
end

local function read_choice(text)
  if text:find("%S") then return text end
  return nil, "a choice cannot be blank; check that each variable in the command is set"
end

---@param parser table
function command.configure(parser)
  parser:argument("text", "The question."):argname("TEXT")
  parser:argument("choices", "The answers to offer; Yes and No by default.")
    :argname("CHOICE"):args("*"):convert(read_choice)
  parser:option("--timeout", "Give up, with status 1, if there is no answer in this time.")
    :argname("SECONDS"):convert(read_timeout)
  running.add_options(parser)
end

--- Whether a button for each choice fits across the screen with its whole text.
local function fit_in_a_row(theme, choices)
  local widest = 0
  for _, choice in ipairs(choices) do widest = math.max(widest, theme.fonts.normal:measure(choice)) end
  local needed = #choices * (widest + 2 * theme.inset + theme.column_gap) - theme.column_gap
  return needed <= theme.width - 2 * theme.padding
end

local function buttons_for(choices, choose)
  local buttons = {}
  for index, choice in ipairs(choices) do
    buttons[index] = ui.button { choice, on_press = function() choose(index) end }
  end
  return ui.row(buttons)
end

--- The choices are buttons if they fit in a row, and otherwise a menu, which gets most of the room.
local function screen_for(theme, question, choose, cancel)
  local has_buttons = fit_in_a_row(theme, question.choices)
  local line_height = theme.fonts.normal:height()
  local height = theme.height - 2 * theme.padding - theme.gap - theme.control
  if not has_buttons then height = (theme.height >= 6 * theme.line and 2 or 1) * line_height end
  -- A text that is too long goes a page at a time, or sideways if it has only one line.
  local text = ui.label {
    question.text, wrap = height >= 2 * line_height, scroll = true, align = "center", h = height, grow = 1,
  }
  local cancel_button = theme.touch
    and ui.button { icon = "cross", w = theme.control + 4, h = theme.control, on_press = cancel }
  return ui.screen {
    keys = { top_left = cancel },
    ui.row { valign = "top", text, cancel_button },
    has_buttons and buttons_for(question.choices, choose),
    not has_buttons and ui.menu { items = question.choices, on_select = choose },
  }
end

--- The app. It quits after calling `on_answer` with the number of a choice, or with nil if there is none.
---@param question { text: string, choices: string[], timeout_ms: number? }
---@param on_answer fun(index: integer?)
---@return perilune.AppDefinition
function command.app(question, on_answer)
  local is_answered = false
  local function finish(app, index)
    -- A second press may arrive before the app has stopped.
    if is_answered then return end
    is_answered = true
    on_answer(index)
    app:quit()
  end

  local function view(_, app)
    local function choose(index) finish(app, index) end
    local function cancel() finish(app, nil) end
    return screen_for(themes.of(app.model), question, choose, cancel)
  end

  local function start_timer(_, app)
    if question.timeout_ms then app:after(question.timeout_ms, function() finish(app, nil) end) end
  end

  return ui.app { screens = { ask = view }, on_start = start_timer }
end

local function check_input(model)
  if model.touch or #model.keys > 0 then return end
  report.fail("the %s has no keys or touch screen, so it has no input to answer with; perilune show"
    .. " can still show a text on it", model.name)
end

local function warn_of_no_display(args)
  local message = "nobody can see the question: give --device or --web, or run this in a terminal"
  if args.timeout then report.log("%s", message) else report.usage("%s", message) end
end

---@param args table
function command.run(args)
  local choices = args.choices[1] and args.choices or DEFAULT_CHOICES
  local question = {
    text = encoding.utf8_or_latin1(args.text),
    choices = {},
    timeout_ms = args.timeout and args.timeout * 1000,
  }
  for index, choice in ipairs(choices) do question.choices[index] = encoding.utf8_or_latin1(choice) end

  local answer
  running.run(args, command.app(question, function(index) answer = choices[index] end), {
    name = "ask",
    without_terminal = "nothing",
    signal_status = 1,
    prepare = function(_, display)
      check_input(display.model)
      display.link:spare_flash()
    end,
    on_unseen = function() warn_of_no_display(args) end,
  })
  if not answer then return 1 end
  -- A script gets the very bytes that it gave, so that it can compare them.
  print(uv.guess_handle(1) == "tty" and printable(answer) or answer)
end

return command
