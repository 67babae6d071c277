-- A screen at one moment: its widgets laid out, ready to be painted and to take input.
local focus = require "perilune.ui.focus"
local frames = require "perilune.render.frame"
local layout = require "perilune.ui.layout"
local locate = require "perilune.ui.locate"
local navigation = require "perilune.ui.navigation"
local origin = require "perilune.util.origin"
local pens = require "perilune.ui.pen"
local plain = require "perilune.util.plain"
local reading = require "perilune.ui.reading"
local scrolling = require "perilune.ui.scrolling"
local themes = require "perilune.ui.theme"

local scene = {}

--- What a screen remembers while it is on the trail. Plain data.
---@class perilune.Visit
---@field screen string
---@field focus string[] the focused widget's path, for the screen and each overlay
---@field memory table<string, table|true> by widget path
---@field sliding? table<string, number> when each moving text appeared, as a value of `elapsed`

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
---@field readers perilune.Node[] what scrolls by keys without taking the focus, in the top layer
---@field focus? perilune.Node
---@field wake? { ms: number, node: perilune.Node } when time alone will next change it
---@field texts { text: string, box: perilune.Box, node: perilune.Node, drawn: boolean }[]
---@field moving table[] what a standalone display must animate by itself
local Scene = {}
Scene.__index = Scene

--- A widget's memory. It is dropped when a layout no longer asks for it.
---@package
function Scene:recall(path, initial)
  self.memory[path] = self.memory[path] or self.visit.memory[path] or plain.copy(initial)
  return self.memory[path]
end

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

--- The value of `elapsed` when a widget began to paint this text. Call it while painting.
---@param node perilune.Node
---@param text string
---@return number
function Scene:shown_since(node, text)
  local key, earlier = node.path .. "\0" .. text, self.visit.sliding or {}
  self.sliding = self.sliding or {}
  self.sliding[key] = math.min(earlier[key] or self.elapsed, self.elapsed)
  return self.sliding[key]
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
  layout.place(root, 0, 0, theme.width, theme.height)
  self.targets, self.readers = locate.layer(root, index)
  check_ids(self)
  local old_focus = self.visit.focus[index]
  if index > 1 and has_just_opened(self, root) then old_focus = nil end
  self.focus = theme.keys and focus.find(self.targets, old_focus) or nil
  if root.stops then
    scrolling.settle(root, self.focus, old_focus == nil and self.focus ~= nil)
    root.class.after_scrolling(root)
    self.targets, self.readers = locate.layer(root, index)
  end
  return self.focus and self.focus.path
end

--- Lays out a screen, with any overlays above it.
---@param setting perilune.SceneSetting becomes the scene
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
  self.visit.focus = focused
  self.visit.memory = self.memory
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

--- Whether a list has shifted, so that `node` has taken the path that `before` had in an earlier scene.
--- A widget whose text has only changed, such as a countdown, is still the same widget.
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

--- Acts on a key that neither the screen's `keys` nor the focused widget has used: goes back, cancels
--- a dialog, scrolls, or moves the focus.
---@param key string
function Scene:move_focus(key)
  local node = navigation.key(self, key)
  if node then self.visit.focus[#self.layers] = node.path end
end

--- Whether `move_focus` may do more with this key than move the focus.
---@param key string
---@return boolean
function Scene:uses_key(key) return navigation.uses_key(self, key) end

--- Whether the top layer is too tall, so that moving the focus may change the layout.
---@return boolean
function Scene:scrolls() return self.layers[#self.layers].stops ~= nil end

--- Whether an overlay above a layer hides a part of this area.
---@param layer integer
---@param box perilune.Box
---@return boolean
function Scene:is_hidden(layer, box)
  if layer == 0 then return false end
  for index = layer + 1, #self.layers do
    local covered = self.layers[index].covers
    if covered and layout.overlap(covered, box) then return true end
  end
  return false
end

local function paint(self, node, pen, pressed)
  if node.visible.w == 0 or node.visible.h == 0 then return end
  -- A widget that a dialog would partly cover is not painted.
  local is_group = node.class.items == "children" or (node.children[1] and not node.class.paint)
  if not is_group and self:is_hidden(node.layer, node.visible) then return end
  node.focused = node == self.focus
  node.pressed = node.path == pressed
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
  local led_count = screen.leds and model.leds or 0
  for number = 1, led_count do
    local color = screen.leds[number] or "off"
    frame:led(number, color == true and "green" or color)
  end
  local light = screen.backlight
  if reading.is_missing(light) then return end
  if type(light) == "table" then
    frame:backlight_color(table.unpack(light, 1, 3))
  elseif type(light) == "number" then
    frame:backlight(math.min(255, layout.whole(light)))
  else
    frame:backlight(light and 255 or 0)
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
  self.sliding = nil
  for _, layer in ipairs(self.layers) do paint(self, layer, pen, pressed) end
  self.visit.sliding = self.sliding
  if above then
    local node = layout.root(self, above, "notice", self.plain_theme)
    layout.place(node, 0, 0, self.theme.width, self.theme.height)
    locate.layer(node, 0)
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

--- Goes to a screen for a widget. If there is no such screen, the error names the widget's line.
---@param node perilune.Node
---@param name string
function Scene:go(node, name)
  local ok, problem = pcall(self.app.go, self.app, name)
  if not ok then self:complain(node, "%s", (problem:gsub("^app:", ""))) end
end

return scene
