-- Lays out everything the terminal shows: the screen, the status line, the legend and the log.
local picture = require "perilune.emulator.picture"
local screen_rows = require "perilune.simulator.terminal.screen_rows"
local text = require "perilune.core.text"

local page = {}

local RESET, DIM = "\27[0m", "\27[2m"
local LED_COLORS = { off = "\27[2m○", green = "\27[32m●", red = "\27[31m●", yellow = "\27[33m●" }
local LINES_BELOW = 3 -- status, legend, and the footer or the log
local NARROWEST = 40

---@class perilune.terminal.Layout
---@field style perilune.terminal.Style
---@field margin 0|1 1 when there is room for a border
---@field width integer of the screen, in cells
---@field height integer
---@field columns integer of the terminal
---@field rows integer

--- The largest picture of the model that fits a terminal.
---@param model perilune.Model
---@param columns integer
---@param rows integer
---@return perilune.terminal.Layout?, string? message
function page.layout(model, columns, rows)
  local width, height
  for _, style in ipairs(screen_rows.choices(model)) do
    width, height = screen_rows.size(model, style)
    for margin = 1, 0, -1 do
      local wide_enough = math.max(width + 2 * margin, NARROWEST) <= columns
      if wide_enough and height + 2 * margin + LINES_BELOW <= rows then
        return {
          style = style, margin = margin, width = width, height = height, columns = columns, rows = rows,
        }
      end
    end
  end
  local message = "the terminal is %dx%d, and the %s needs %dx%d: enlarge it, or make its font smaller"
  return nil, message:format(columns, rows, model.name, math.max(width, NARROWEST), height + LINES_BELOW)
end

--- The pixel of the screen that is nearest to a terminal cell, and whether the cell is on the screen.
---@param layout perilune.terminal.Layout
---@param column integer
---@param row integer
---@return integer x, integer y, boolean inside
function page.pixel_at(layout, column, row)
  local x, y = column - 1 - layout.margin, row - 1 - layout.margin
  local near_x = math.max(0, math.min(x, layout.width - 1))
  local near_y = math.max(0, math.min(y, layout.height - 1))
  local across, down = layout.style.across, layout.style.down
  return near_x * across + across // 2, near_y * down + down // 2, x == near_x and y == near_y
end

--- The panel's key whose cap in the legend is under a cell.
---@param layout perilune.terminal.Layout
---@param keypad perilune.KeyLegend
---@param column integer
---@param row integer
---@return string?
function page.key_at(layout, keypad, column, row)
  if row ~= layout.height + 2 * layout.margin + 2 then return nil end
  for _, cap in ipairs(keypad.caps) do
    local width = text.width(cap.label) + 2
    if column >= 1 and column <= width then return cap.key end
    column = column - width - 1
  end
end

--- The nearest of the 256 colors that all terminals have, or the exact color if this one has true color.
local function color_code(color)
  local red, green, blue = color >> 16, color >> 8 & 255, color & 255
  local depth = os.getenv("COLORTERM")
  if depth == "truecolor" or depth == "24bit" then return ("2;%d;%d;%d"):format(red, green, blue) end
  local function level(part) return part < 48 and 0 or math.max(1, (part - 35) // 40) end
  return ("5;%d"):format(16 + 36 * level(red) + 6 * level(green) + level(blue))
end

local function screen_colors(model, status)
  local ink, paper = picture.colors(model, status)
  return ("\27[38;%s;48;%sm"):format(color_code(ink), color_code(paper))
end

local function with_cursor(row, cursor, colors)
  local first, after = utf8.offset(row, cursor.x + 1), utf8.offset(row, cursor.x + 2)
  local look = (cursor.underline and "\27[4m" or "") .. (cursor.block and "\27[7m" or "")
  return row:sub(1, first - 1) .. look .. row:sub(first, after - 1) .. RESET .. colors .. row:sub(after)
end

local function screen_lines(emulator, layout, status)
  local rows, colors = screen_rows.rows(emulator, layout.style), screen_colors(emulator.model, status)
  local cursor = status.cursor
  if cursor then rows[cursor.y + 1] = with_cursor(rows[cursor.y + 1], cursor, colors) end
  for index, row in ipairs(rows) do rows[index] = colors .. row .. RESET end
  return layout.margin > 0 and screen_rows.boxed(rows, layout.width) or rows
end

local function status_line(model, status)
  local parts = { model.name }
  local function add(title, values, mark)
    local marks = {}
    for index, value in ipairs(values) do marks[index] = mark(value) .. RESET end
    parts[#parts + 1] = marks[1] and title .. " " .. table.concat(marks, " ")
  end
  add("outputs", status.outputs, function(on) return on and "●" or LED_COLORS.off end)
  add("LEDs", status.leds, function(color) return LED_COLORS[color] end)
  if not status.powered then parts[#parts + 1] = "no power" end
  if status.buzzer then parts[#parts + 1] = ("♪ %d Hz"):format(status.buzzer) end
  return table.concat(parts, "   ")
end

local function legend_line(keypad)
  local parts = {}
  for index, cap in ipairs(keypad.caps) do parts[index] = "\27[7m " .. cap.label .. " " .. RESET end
  parts[#parts + 1] = DIM .. keypad.hint .. RESET
  return table.concat(parts, " ")
end

--- Text made safe for a terminal, and broken into lines of at most `columns`.
---@param message string
---@param columns integer
---@return string[]
function page.wrap(message, columns)
  local lines = {}
  for paragraph in (message .. "\n"):gmatch("(.-)\r?\n") do
    local line, width = {}, 0
    for character in text.clean((paragraph:gsub("\t", "  "))):gmatch(utf8.charpattern) do
      local cells = text.width(character)
      if width + cells > columns then lines[#lines + 1], line, width = table.concat(line), {}, 0 end
      table.insert(line, character)
      width = width + cells
    end
    lines[#lines + 1] = table.concat(line)
  end
  return lines
end

--- The newest log entries that fit in `room` lines. An entry that is too long loses its end.
local function log_lines(log, columns, room)
  local lines = {}
  for index = #log, 1, -1 do
    local entry = page.wrap(log[index], columns)
    if #lines + #entry > room then
      return lines[1] and lines or table.move(entry, 1, room, 1, {})
    end
    lines = table.move(lines, 1, #lines, #entry + 1, entry)
  end
  return lines
end

--- One string for each line of the terminal that is in use, colors included.
---@param emulator perilune.Emulator
---@param layout perilune.terminal.Layout
---@param below { keypad: perilune.KeyLegend, footer?: string, log: string[] }
---@return string[]
function page.lines(emulator, layout, below)
  local status = emulator:status()
  local lines = screen_lines(emulator, layout, status)
  local function append(more)
    table.move(more, 1, math.min(#more, layout.rows - #lines), #lines + 1, lines)
  end
  append { status_line(emulator.model, status), legend_line(below.keypad) }
  local footer = below.footer and page.wrap(below.footer, layout.columns) or {}
  -- If there is room for only one line, it shows the log rather than the footer.
  if not below.log[1] or #lines + #footer < layout.rows then append(footer) end
  append(log_lines(below.log, layout.columns, layout.rows - #lines))
  return lines
end

return page
