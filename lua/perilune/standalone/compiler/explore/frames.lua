-- What a session shows and outputs, kept once for all the states that share it.
local device_animation = require "perilune.standalone.compiler.explore.device_animation"
local outline = require "perilune.standalone.compiler.explore.outline"
local refusal = require "perilune.standalone.refusal"
local timed_pages = require "perilune.standalone.compiler.explore.timed_pages"

local frames = {}

---@class perilune.CompiledFrame
---@field id integer
---@field painted perilune.Frame
---@field animations perilune.DeviceAnimation[]
---@field animations_key string equal for equal animations
---@field unchecked perilune.Box[] where the live app's pixels depend on the time
---@field leds integer a bit for each LED that it sets
---@field is_dark boolean it switches the backlight off

---@class perilune.CompiledFrames
---@field all perilune.CompiledFrame[]
---@field private constants? table<any, integer>
---@field private session perilune.Session
---@field private host perilune.CompilerHost
local Frames = {}
Frames.__index = Frames

---@param session perilune.Session
---@param host perilune.CompilerHost
---@return perilune.CompiledFrames
function frames.new(session, host)
  return setmetatable({ session = session, host = host, all = {}, by_key = {}, by_outline = {} }, Frames)
end

--- Once the app's constants are known, most scenes need no painting.
---@param constants table<any, integer>
function Frames:use_constants(constants) self.constants = constants end

--- For traced code, which must run in every scene to show what it reads.
function Frames:paint_every_scene() self.paints_every_scene = true end

--- The display would draw an animation over whatever covers it, so those under a dialog stand still.
local function stop_covered_animations(self, scene)
  local still_scene = setmetatable({ standalone = false }, { __index = scene })
  local any_covered = false
  for _, source in ipairs(scene.moving) do
    if source.node.layer < #scene.layers then
      source.node.scene = still_scene
      any_covered = true
      self.host:note(source.node.where, "this stands still while a dialog is open")
    end
  end
  return any_covered
end

local function leds_set_by(screen, model)
  local bits = 0
  for number in pairs(screen.leds or {}) do
    if number <= model.leds then bits = bits | 1 << number end
  end
  return bits
end

local function animations_of(self, scene)
  local animations, keys = {}, {}
  for _, source in ipairs(scene.moving) do
    if source.kind == "pages" and source.node.layer == #scene.layers then
      source = timed_pages.as_animation(source, self.session, self.host, self.constants)
    end
    if source.kind == "still" then
      self.host:note(source.node.where, "text that is too long is cut, and does not scroll")
    elseif source.kind ~= "pages" then
      table.insert(animations, device_animation.read(self.session.model, source))
      table.insert(keys, animations[#animations].key)
    end
  end
  return animations, table.concat(keys)
end

local function paint(self)
  local session = self.session
  local scene, painted = session:scene(), session:paint()
  local unchecked = {}
  for index, source in ipairs(scene.moving) do
    unchecked[index] = source.box
    -- The outline says nothing of the pages that are not showing.
    if source.kind == "pages" and self.outline then self.by_outline[self.outline] = nil end
  end
  if unchecked[1] and stop_covered_animations(self, scene) then painted = session:paint() end
  if scene.wake then
    refusal.raise(scene.wake.node.where, "this ui.%s changes with the time, and the display has no clock; "
      .. "let only keys or touches change it", scene.wake.node.class.name)
  end

  local animations, animations_key = animations_of(self, scene)
  local key = painted:key() .. #unchecked .. animations_key
  if not self.by_key[key] then
    local light = scene.screen.backlight
    self.by_key[key] = {
      id = #self.all + 1, painted = painted, animations = animations, animations_key = animations_key,
      unchecked = unchecked, leds = leds_set_by(scene.screen, session.model),
      is_dark = light == false or type(light) == "number" and light < 1,
    }
    table.insert(self.all, self.by_key[key])
  end
  return self.by_key[key]
end

--- What the session shows now.
---@return perilune.CompiledFrame
function Frames:current()
  local scene = self.session:scene()
  if scene ~= self.scene then
    self.scene = scene
    local may_skip = self.constants and not (self.paints_every_scene or scene.wake)
    self.outline = may_skip and outline.of(scene, self.constants)
    self.by_focus = self.by_outline[self.outline] or {}
    if self.outline then self.by_outline[self.outline] = self.by_focus end
  end
  local key = ("%s %s"):format(scene.focus and scene.focus.path, self.session.pressed)
  self.by_focus[key] = self.by_focus[key] or paint(self)
  return self.by_focus[key]
end

return frames
