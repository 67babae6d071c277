-- What a session shows and outputs, kept once for all the states that share it.
local device_animation = require "perilune.standalone.compiler.explore.device_animation"
local outline = require "perilune.standalone.compiler.explore.outline"
local refusal = require "perilune.standalone.refusal"

local frames = {}

---@class perilune.Look
---@field id integer
---@field frame perilune.Frame
---@field movers perilune.Mover[]
---@field motion string equal for equal movers
---@field exempt perilune.Box[] where the live app's pixels depend on the time
---@field leds integer a bit for each LED that it sets
---@field text string what it reads, for the listing

---@class perilune.Looks
---@field all perilune.Look[]
---@field constants? table<any, integer> once known, these spare most painting
---@field private session perilune.Session
---@field private host perilune.CompilerHost
local Looks = {}
Looks.__index = Looks

---@param session perilune.Session
---@param host perilune.CompilerHost
---@return perilune.Looks
function frames.new(session, host)
  return setmetatable({ session = session, host = host, all = {}, by_key = {}, by_outline = {} }, Looks)
end

--- The display would draw them through whatever covers them, so those beneath an overlay rest.
local function rest_covered(self, scene)
  local resting = setmetatable({ standalone = false }, { __index = scene })
  local covered
  for _, source in ipairs(scene.moving) do
    if source.node.layer < #scene.layers then
      source.node.scene, covered = resting, true
      self.host:note(source.node.where, "this rests while a dialog is open")
    end
  end
  return covered
end

local function leds_set_by(screen, model)
  local bits = 0
  for number in pairs(screen.leds or {}) do
    if number <= model.leds then bits = bits | 1 << number end
  end
  return bits
end

local function paint(self)
  local session = self.session
  local scene, frame = session:scene(), session:paint()
  local exempt, movers, keys = {}, {}, {}
  for index, source in ipairs(scene.moving) do exempt[index] = source.box end
  if exempt[1] and rest_covered(self, scene) then frame = session:paint() end
  if scene.wake then
    refusal.raise(scene.wake.node.where, "this ui.%s changes with the time, and the display has no clock; "
      .. "let only keys or touches change it", scene.wake.node.class.name)
  end
  for index, source in ipairs(scene.moving) do
    movers[index] = device_animation.read(session.model, source)
    keys[index] = movers[index].key
  end

  local motion = table.concat(keys)
  local key = frame:key() .. motion
  if not self.by_key[key] then
    self.by_key[key] = {
      id = #self.all + 1, frame = frame, movers = movers, motion = motion, exempt = exempt,
      leds = leds_set_by(scene.screen, session.model), text = frame:text_shown(),
    }
    table.insert(self.all, self.by_key[key])
  end
  return self.by_key[key]
end

--- How the session looks now.
---@return perilune.Look
function Looks:current()
  local scene = self.session:scene()
  if scene ~= self.scene then
    local summary = self.constants and not scene.wake and outline.of(scene, self.constants)
    self.scene, self.by_focus = scene, self.by_outline[summary] or {}
    if summary then self.by_outline[summary] = self.by_focus end
  end
  local key = ("%s %s"):format(scene.focus and scene.focus.path, self.session.pressed)
  self.by_focus[key] = self.by_focus[key] or paint(self)
  return self.by_focus[key]
end

return frames
