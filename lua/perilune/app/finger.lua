-- Follows a finger on a session's screen, and gives its touches to the widget that it landed on.
local layout = require "perilune.ui.layout"

local finger = {}

--- The touch in progress, and the widget that it began on.
---@class perilune.Grab
---@field path string
---@field visit perilune.Visit
---@field repeats number
---@field node? perilune.Node
---@field x? integer
---@field y? integer

---@class perilune.Finger
---@field private session perilune.Session
---@field private grab? perilune.Grab
local Finger = {}
Finger.__index = Finger

---@param session perilune.Session
---@return perilune.Finger
function finger.new(session) return setmetatable({ session = session }, Finger) end

--- The path of the widget on the current screen that is waiting for the finger to lift.
---@return string?
function Finger:held()
  if self.grab and self.grab.visit == self.session:visit() then return self.grab.path end
end

--- Puts a finger on a widget, or takes it away, without running any handler.
---@param path? string
function Finger:hold(path)
  self.grab = path and { path = path, visit = self.session:visit(), repeats = 0 } or nil
  self.session:show_pressed(path or nil)
end

--- The widget that the touch began on, if it is still on the screen.
local function grabbed_node(self)
  local grab, scene = self.grab, self.session:scene()
  if not (grab and scene and grab.visit == scene.visit) then return nil end
  local node = scene:target_named(grab.path)
  if node and grab.node and scene:has_replaced(grab.node, node) then return nil end
  return node
end

--- The widget that a touch lands on gets the rest of the gesture, if it stays on the screen.
---@param action "press"|"drag"|"release"
---@param x integer
---@param y integer
function Finger:touch(action, x, y)
  if action == "press" then
    self:cancel()
    local scene = self.session:scene()
    local node = scene and scene:target_at(x, y)
    self.grab = node and { node = node, path = node.path, visit = scene.visit, repeats = 0 }
  end
  local grab, node = self.grab, grabbed_node(self)
  self.session:show_pressed(nil)
  if action == "release" then self.grab = nil end
  if not node then return end

  grab.x, grab.y = x, y
  local on_it = layout.contains(node.visible, x, y)
  if action ~= "release" and on_it then self.session:show_pressed(node.path) end
  if node.class.touch then
    self.session:call(node.class.touch, node, action, x - node.screen_x, y - node.screen_y)
  end
  if node.class.press and action == "release" and on_it and grab.repeats == 0 then
    self.session:call(node.class.press, node, 0)
  end
end

--- The finger is still down: a long press, or another repeat.
---@return boolean repeats whether to call this again while the finger stays down
function Finger:stay()
  local node = grabbed_node(self)
  if not (node and (node.on_long_press or node.class.repeats)) then return false end
  if self.session.pressed then
    self.grab.repeats = self.grab.repeats + 1
    if node.class.repeats then
      self.session:call(node.class.press, node, self.grab.repeats)
    else
      self.session:call(node.on_long_press)
    end
  end
  return node.class.repeats or false
end

--- Ends a gesture without pressing anything.
function Finger:cancel()
  if not (self.grab and self.grab.x) then return end
  self.grab.repeats = math.huge
  self:touch("release", self.grab.x, self.grab.y)
end

return finger
