-- What the server shows in one frame: the menu, a client's screen, or its own text.
local backlight = require "perilune.lcdproc.state.backlight"
local cell_text = require "perilune.lcdproc.picture.cell_text"
local grids = require "perilune.lcdproc.picture.grid"
local menu_picture = require "perilune.lcdproc.picture.menu"
local motions = require "perilune.lcdproc.picture.motion"
local shapes = require "perilune.lcdproc.picture.shapes"
local widgets = require "perilune.lcdproc.picture.widgets"

local picture = {}

---@class perilune.lcdproc.Picture
---@field grid perilune.lcdproc.Grid
---@field lit boolean whether the backlight is on
---@field frames_to_change number until time alone changes it; infinite if it is still

-- LCDd changes the heart four times a second. Once is as clear, and lets the host sleep for longer.
local HEARTBEAT_FRAMES = 8

local function has_heartbeat(server, screen)
  if server.settings.heartbeat ~= "open" then return server.settings.heartbeat == "on" end
  return screen ~= nil and screen.heartbeat ~= "off"
end

local function draw_heart(grid, motion)
  local is_filled = motion:steps(HEARTBEAT_FRAMES) % 2 == 0
  grid:put(grid.columns, 1, is_filled and shapes.BEAT_FILLED or shapes.BEAT_OPEN)
end

local function draw_idle(grid, motion, server)
  local lines = server.settings.hello
  if not lines then
    widgets.draw_title(grid, motion, "Perilune")
    return grid:write(1, 2, "Clients: " .. #server.clients)
  end
  for y, line in ipairs(lines) do grid:write(1, y, cell_text.new(line)) end
end

--- The server's answer to a key, such as "Hold", goes in the bottom right corner.
local function draw_notice(grid, motion, notice)
  if not notice or motion.frame >= notice.last_frame then return end
  local text = "| " .. notice.text
  grid:write(grid.columns - #text + 1, grid.rows, text)
  motion:changes_in(notice.last_frame - motion.frame)
end

---@param server perilune.lcdproc.Server
---@param frame integer
---@return perilune.lcdproc.Picture
function picture.of(server, frame)
  local grid, motion = grids.new(server.size), motions.new(frame)
  local screen = server.rotation.shown
  local lights = { { state = server.settings.backlight } }
  if server.menu.current then
    menu_picture.draw(grid, motion, server.menu)
  elseif screen then
    widgets.draw_screen(grid, motion, screen)
    table.insert(lights, screen.client.backlight)
    table.insert(lights, screen.backlight)
  else
    draw_idle(grid, motion, server)
  end
  if not server.menu.current then
    if has_heartbeat(server, screen) then draw_heart(grid, motion) end
    draw_notice(grid, motion, server.notice)
  end
  local lit = backlight.is_lit(lights, motion)
  return { grid = grid, lit = lit, frames_to_change = motion.frames_to_change }
end

return picture
