-- Makes the frame that a running app shows: its screen, and its error if it has one.
local frames = require "perilune.render.frame"
local notice = require "perilune.ui.widgets.notice"
local scenes = require "perilune.ui.scene"
local screen = require "perilune.ui.widgets.screen"

local drawing = {}

--- The first line of a message, with the file's folders left out so that it fits the screen.
local function notice_for(message)
  if not message then return nil end
  local first_line = message:match("[^\n]*")
  return notice { (first_line:gsub("^[^:]*/", "")) }
end

local function paint_on_empty_screen(session, element)
  local setting = {
    model = session.model,
    theme = session.theme,
    assets = session.assets,
    elapsed = 0,
    visit = { focus = {}, memory = {} },
  }
  local scene = scenes.new(setting, screen {})
  return scene:paint(nil, element), scene
end

--- The last good screen was made from an older state, which must not keep a heater on.
local function turn_outputs_off(frame, scene)
  local outputs = scene.screen.outputs or {}
  for number = 1, scene.model.outputs do
    if rawget(outputs, number) ~= nil then frame:output(number, false) end
  end
end

---@param session perilune.Session
---@param reload_problem? string why the app's files could not be loaded
---@param is_idle boolean
---@return perilune.Frame frame
---@return perilune.Scene scene the one that was painted
function drawing.frame(session, reload_problem, is_idle)
  local function current_notice()
    return notice_for(reload_problem or session.failure and session.failure.message)
  end
  local last_good = session:scene()
  local frame, scene = session:paint(current_notice()), last_good
  if not frame then frame, scene = paint_on_empty_screen(session, current_notice()) end
  if session.failure and last_good then turn_outputs_off(frame, last_good) end

  local idle = session.definition.idle
  if is_idle and idle.backlight then frame:backlight(math.floor(math.min(255, idle.backlight))) end
  return frame, scene
end

--- A blank screen with every output off.
---@param model perilune.Model
---@return perilune.Frame
function drawing.empty_frame(model)
  local frame = frames.new(model)
  for number = 1, model.outputs do frame:output(number, false) end
  return frame
end

return drawing
