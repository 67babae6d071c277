-- Apps on a display that is mounted on its side or upside down. The app lays out an upright screen,
-- as its user sees it, and its picture is turned clockwise on the way to the display.
local core = require "perilune.core.frame"

local rotation = {}

---@alias perilune.Degrees 0|90|180|270

--- A model as a rotated app sees it. Frames that are made for it are turned when they are planned.
---@class perilune.RotatedModel: perilune.Model
---@field rotate perilune.Degrees
---@field unrotated perilune.Model the display's own

local ANGLES = { [0] = true, [90] = true, [180] = true, [270] = true }

local ARROWS_CLOCKWISE = { "up", "right", "down", "left" }

--- What is wrong with a value for `rotate`, if anything.
---@param degrees any
---@return string?
function rotation.problem(degrees)
  if ANGLES[degrees] then return nil end
  local format = type(degrees) == "string" and "%q" or "%s"
  return "rotate must be 0, 90, 180 or 270, not " .. format:format(degrees)
end

local RotatedModel = { __name = "perilune.model" }

function RotatedModel:__index(name)
  local unrotated = self.unrotated
  local member = unrotated[name]
  if type(member) ~= "function" then return member end
  return function(_, ...) return member(unrotated, ...) end
end

function RotatedModel:__tostring() return tostring(self.unrotated) end

---@type table<perilune.Model, table<integer, perilune.RotatedModel>>
local made = setmetatable({}, { __mode = "k" })

--- The model to lay out for: the same value for the same arguments. Without a rotation it is the
--- display's own, as it is for a character display, which cannot turn its letters.
---@param model perilune.Model
---@param degrees perilune.Degrees?
---@return perilune.Model|perilune.RotatedModel
function rotation.model(model, degrees)
  model = model.unrotated or model
  if not degrees or degrees == 0 or model.kind ~= "graphic" then return model end
  made[model] = made[model] or {}
  if made[model][degrees] then return made[model][degrees] end

  local rotated = { unrotated = model, rotate = math.tointeger(degrees) }
  if degrees ~= 180 then rotated.width, rotated.height = model.height, model.width end
  made[model][degrees] = setmetatable(rotated, RotatedModel)
  return rotated
end

local function quarter_turns(model) return (model.rotate or 0) // 90 end

local function turn_box(box, width, height, turns)
  local x, y, w, h = box.x, box.y, box.w, box.h
  for _ = 1, turns do
    x, y, w, h = height - y - h, x, h, w
    width, height = height, width
  end
  return { x = x, y = y, w = w, h = h }
end

local function turn_key(name, turns)
  for index, arrow in ipairs(ARROWS_CLOCKWISE) do
    if arrow == name then return ARROWS_CLOCKWISE[(index - 1 + turns) % 4 + 1] end
  end
  return name
end

--- Where a touch that the display reports is on the app's screen.
---@param model perilune.Model from `rotation.model`, as in all that follow
---@param x integer
---@param y integer
---@return integer x, integer y
function rotation.point(model, x, y)
  local display = model.unrotated or model
  local pixel = { x = x, y = y, w = 1, h = 1 }
  local box = turn_box(pixel, display.width, display.height, -quarter_turns(model) % 4)
  return box.x, box.y
end

--- The name that the app has for one of the display's keys. Only the arrows differ.
---@param model perilune.Model
---@param name string
---@return string
function rotation.key(model, name) return turn_key(name, -quarter_turns(model)) end

--- Where a part of the app's screen is on the display.
---@param model perilune.Model
---@param box perilune.Box
---@return perilune.Box
function rotation.display_box(model, box)
  return turn_box(box, model.width, model.height, quarter_turns(model))
end

--- The reverse of `rotation.point`.
---@param model perilune.Model
---@param x integer
---@param y integer
---@return integer x, integer y
function rotation.display_point(model, x, y)
  local box = rotation.display_box(model, { x = x, y = y, w = 1, h = 1 })
  return box.x, box.y
end

--- The reverse of `rotation.key`.
---@param model perilune.Model
---@param name string
---@return string
function rotation.display_key(model, name) return turn_key(name, quarter_turns(model)) end

--- One of the app's pictures, as the display must draw it.
---@param model perilune.Model
---@param canvas perilune.Canvas
---@return perilune.Canvas
function rotation.display_canvas(model, canvas)
  if not model.rotate then return canvas end
  return core.turn(canvas, quarter_turns(model))
end

--- The display's pixels, as the app's user sees them.
---@param model perilune.Model
---@param canvas perilune.Canvas
---@return perilune.Canvas
function rotation.upright_canvas(model, canvas)
  if not model.rotate then return canvas end
  return core.turn(canvas, -quarter_turns(model) % 4)
end

return rotation
