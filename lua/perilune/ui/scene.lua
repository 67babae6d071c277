-- One showing of a screen: its widgets laid out, ready to be painted and to take input.
local focus = require "perilune.ui.focus"
local frames = require "perilune.render.frame"
local layout = require "perilune.ui.layout"
local origin = require "perilune.util.origin"
local pens = require "perilune.ui.pen"
local plain = require "perilune.util.plain"
local scrolling = require "perilune.ui.scrolling"
local themes = require "perilune.ui.theme"

local scene = {}

--- What a screen remembers while the user is on it or beyond it. Plain data.
---@class perilune.Visit
---@field screen string
---@field focus string[] the focused widget's path, for the screen and each overlay
---@field memory table<string, table|true> by widget path

---@class perilune.SceneSetting
---@field model perilune.Model
---@field theme perilune.Theme
---@field app_font? string|perilune.FontFile the app's font, for every widget
---@field assets perilune.Assets
---@field app perilune.App
---@field label fun(properties: table): perilune.Element makes the widget for a child that is bare text
---@field visit perilune.Visit
---@field elapsed number milliseconds since the screen appeared
---@field standalone? boolean whether the display will run it with no host

---@class perilune.Scene: perilune.SceneSetting
---@field plain_theme perilune.Theme the theme without the app's font
---@field screen perilune.Node
---@field layers perilune.Node[] the screen, then the overlays above it
---@field targets perilune.Node[] what takes input, in the top layer
---@field focus? perilune.Node
---@field wake? { ms: number, node: perilune.Node } when time alone will next change it
---@field texts { text: string, box: perilune.Box, node: perilune.Node, drawn: boolean }[]
---@field moving table[] what a standalone display must animate by itself
local Scene = {}
Scene.__index = Scene

--- A widget's memory. That of widgets which are no longer shown is dropped.
---@package
function Scene:recall(path, initial)
  self.memory[path] = self.memory[path] or self.visit.memory[path] or plain.copy(initial)
  return self.memory[path]
end

---@param font? string|perilune.FontFile
---@return perilune.Font
function Scene:font(font) return self.assets:font(self.theme, font) end

--- Asks for another frame after `ms`.
---@param node perilune.Node
---@param ms number
function Scene:wake_in(node, ms)
  if not self.wake or ms < self.wake.ms then self.wake = { ms = ms, node = node } end
end

--- How many whole periods have passed on this screen; asks for a frame when the next has.
---@param node perilune.Node
---@param period number
---@param since? number a value of `elapsed` to count from
---@return integer
function Scene:tick(node, period, since)
  local elapsed = self.elapsed - (since or 0)
  local count = math.floor(elapsed / period + 1e-6)
  self:wake_in(node, (count + 1) * period - elapsed)
  return count
end

--- Records text for tests to read and tap. `pictured` is for text that was not drawn as text.
---@package
function Scene:note_text(node, text, x, y, w, h, pictured)
  local box = layout.intersect(node.visible, node.screen_x + x, node.screen_y + y, w, h)
  if box.w == 0 or box.h == 0 then return end
  table.insert(self.texts, { text = text, box = box, node = node, drawn = not pictured })
end

--- Gives a name to tap by to a control that shows no text.
---@package
function Scene:note_control(node, name)
  table.insert(self.texts, { text = name, box = node.visible, node = node, drawn = true })
end

local function takes_input(node)
  local class = node.class
  if node.enabled == false then return false end
  return class.press or (node.theme.touch and class.touch) or (node.theme.keys and class.key)
end

--- Works out where nodes are on the glass, and lists those that take input.
local function locate(node, x, y, within, layer, targets)
  node.screen_x, node.screen_y, node.layer = x + node.left, y + node.top, layer
  node.visible = layout.intersect(within, node.screen_x, node.screen_y, node.width, node.height)
  if takes_input(node) then
    table.insert(targets, node)
    node.order = #targets
  end
  local view = node.viewport
  within = view and layout.intersect(node.visible, view.x, view.y, view.w, view.h) or node.visible
  for _, child in ipairs(node.children) do
    local fixed = layout.is_free(child)
    locate(child, node.screen_x, node.screen_y - (not fixed and node.scrolled or 0),
      fixed and node.visible or within, layer, targets)
  end
  return targets
end

local function check_ids(self)
  local seen = {}
  for _, node in ipairs(self.targets) do
    if seen[node.path] then
      self:complain(node, "another widget has the id '%s' too", node.id or node.path:match("^#(.-):"))
    end
    seen[node.path] = true
  end
end

--- A dialog that follows another must not find the focus already on its "Yes".
local function has_just_opened(self, overlay)
  local name = ("%s@%d"):format(overlay.path, overlay.where and overlay.where.currentline or 0)
  self.memory[name] = true
  return not self.visit.memory[name]
end

local function settle_layer(self, index)
  local root, theme = self.layers[index], self.theme
  local glass = { x = 0, y = 0, w = theme.width, h = theme.height }
  layout.place(root, 0, 0, glass.w, glass.h)
  self.targets = locate(root, 0, 0, glass, index, {})
  local is_new = index > 1 and has_just_opened(self, root)
  self.focus = theme.keys and focus.find(self.targets, not is_new and self.visit.focus[index] or nil) or nil
  check_ids(self)
  if index == 1 and theme.keys then
    scrolling.settle(root, self.focus, #self.targets > 1 and self.focus == self.targets[#self.targets])
    if root.scrolled then locate(root, 0, 0, glass, index, {}) end
  end
  return self.focus and self.focus.path
end

--- Lays out a screen, with any overlays above it.
---@param setting perilune.SceneSetting taken over by the scene
---@param screen perilune.Element
---@param overlay? perilune.Element
---@return perilune.Scene
function scene.new(setting, screen, overlay)
  local self = setmetatable(setting, Scene)
  self.layers, self.memory, self.texts, self.moving = {}, {}, {}, {}
  self.plain_theme = self.theme
  self.theme = themes.with_font(self.theme, self.app_font, self.assets)
  self.screen = layout.root(self, screen, "")
  table.insert(self.layers, 1, self.screen)

  -- Laying out one layer may add another, and `overlay` goes above them all.
  local focused, index = {}, 1
  while self.layers[index] do
    focused[index] = settle_layer(self, index)
    if overlay and index == #self.layers then
      table.insert(self.layers, layout.root(self, overlay, "above"))
      overlay = nil
    end
    index = index + 1
  end
  self.visit.focus, self.visit.memory = focused, self.memory
  return self
end

--- Whether an overlay is taking the input.
---@return boolean
function Scene:is_covered() return #self.layers > 1 end

---@param x integer
---@param y integer
---@return perilune.Node?
function Scene:target_at(x, y)
  for index = #self.targets, 1, -1 do
    if layout.contains(self.targets[index].visible, x, y) then return self.targets[index] end
  end
end

---@param path string
---@return perilune.Node?
function Scene:target_named(path)
  for _, node in ipairs(self.targets) do
    if node.path == path then return node end
  end
end

--- Whether `node` is another widget than `before`, which had its path in an earlier scene: a list has
--- shifted. A text that has merely changed, such as a countdown, is still the same widget.
---@param before perilune.Node
---@param node perilune.Node
---@return boolean
function Scene:has_replaced(before, node)
  if before.text == node.text then return false end
  local earlier = before.scene.targets
  for index, target in ipairs(self.targets) do
    if not earlier[index] or target.text == before.text or earlier[index].text == node.text then
      return true
    end
  end
  return #earlier ~= #self.targets
end

--- Moves the focus, or scrolls, as a key asks.
---@param key string
function Scene:move_focus(key)
  local node = self.focus and focus.move(self.targets, self.focus, key)
  if not self:is_covered() and scrolling.key(self.screen, key, self.focus, node) then return end
  if node then self.visit.focus[#self.layers] = node.path end
end

local function paint(self, node, pen, pressed)
  if node.visible.w == 0 or node.visible.h == 0 then return end
  node.focused, node.pressed = node == self.focus, node.path == pressed
  if node.class.paint then
    pen:begin(node)
    node.class.paint(node, pen)
  end
  for _, child in ipairs(node.children) do paint(self, child, pen, pressed) end
end

local function set_outputs(self, frame)
  local screen, model = self.screen, self.model
  for number, on in pairs(screen.outputs or {}) do
    if number <= model.outputs then frame:output(number, not not on) end
  end
  for number = 1, screen.leds and model.leds or 0 do
    local color = screen.leds[number]
    frame:led(number, color == true and "green" or color or "off")
  end
  local light = screen.backlight
  if type(light) == "table" then
    frame:backlight_color(table.unpack(light, 1, 3))
  elseif light ~= nil then
    frame:backlight(light == true and 255 or math.min(255, layout.whole(light or 0)))
  end
end

--- Paints the scene, and sets its outputs.
---@param pressed? string the path of the widget under the finger
---@param above? perilune.Element painted over all, but takes no input
---@return perilune.Frame
function Scene:paint(pressed, above)
  local frame = frames.new(self.model)
  local pen = pens.new(self, frame)
  self.texts, self.moving = {}, {}
  for _, layer in ipairs(self.layers) do paint(self, layer, pen, pressed) end
  if above then
    local node, theme = layout.root(self, above, "notice", self.plain_theme), self.theme
    layout.place(node, 0, 0, theme.width, theme.height)
    locate(node, 0, 0, self.screen.visible, 0, {})
    paint(self, node, pen)
  end
  frame:clip()
  set_outputs(self, frame)
  return frame
end

--- Raises an error that names the line where a widget was written.
---@param node perilune.Node
---@param format string
function Scene:complain(node, format, ...)
  origin.raise(node.where, "ui.%s: %s", node.class.name, format:format(...))
end

--- Goes to a screen for a widget, which is blamed if there is none.
---@param node perilune.Node
---@param name string
function Scene:go(node, name)
  local ok, problem = pcall(self.app.go, self.app, name)
  if not ok then self:complain(node, "%s", (problem:gsub("^app:", ""))) end
end

return scene
