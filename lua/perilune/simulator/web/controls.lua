-- The page's hands on the panel. Whatever the order of requests, the panel sees only whole gestures.
local controls = {}

local SWITCH = { on = true, off = false }
local KEY = { down = true, up = false }

---@class perilune.web.Controls
---@field paced boolean
---@field private target perilune.Emulator|perilune.web.Mirror
---@field private finger? integer[]
local Controls = {}
Controls.__index = Controls

---@param target perilune.Emulator|perilune.web.Mirror
---@param paced? boolean
---@return perilune.web.Controls
function controls.new(target, paced)
  return setmetatable({ target = target, paced = paced or false, held = {} }, Controls)
end

local function coordinate(word, size)
  local number = word and word:find("^%d+$") and tonumber(word)
  return number and number < size and number
end

local function lift_finger(self)
  local finger = self.finger
  self.finger = nil
  if finger then self.target:touch("release", table.unpack(finger)) end
end

-- Each returns whether its words made sense.
local actions = {}

function actions.touch(self, model, action, x, y)
  x, y = coordinate(x, model.width), coordinate(y, model.height)
  if not (model.touch and x and y) then return false end
  if action == "press" then lift_finger(self) end
  if action == "press" or action == "drag" and self.finger then
    self.finger = { x, y }
    self.target:touch(action, x, y)
  elseif action == "release" and self.finger then
    self.finger = { x, y }
    lift_finger(self)
  end
  return action == "press" or action == "drag" or action == "release"
end

function actions.key(self, model, name, position)
  local down = KEY[position]
  if not model.key_codes[name] or down == nil then return false end
  if down ~= (self.held[name] or false) then
    self.held[name] = down or nil
    self.target:key(name, down)
  end
  return true
end

function actions.power(self, _, position)
  if not self.target.power or SWITCH[position] == nil then return false end
  self.target:power(SWITCH[position])
  return true
end

function actions.paced(self, _, position)
  if not self.target.set_paced or SWITCH[position] == nil then return false end
  self.paced = SWITCH[position]
  self.target:set_paced(self.paced)
  return true
end

--- Does what a path such as "touch/press/10/20" or "power/off" says.
---@param model perilune.Model
---@param path string
---@return boolean understood
function Controls:operate(model, path)
  local words = {}
  for word in path:gmatch("[^/]+") do table.insert(words, word) end
  local action = actions[words[1]]
  return action ~= nil and action(self, model, table.unpack(words, 2, 4))
end

--- Ends every gesture, since a page that has gone never will.
function Controls:let_go()
  lift_finger(self)
  for name in pairs(self.held) do self.target:key(name, false) end
  self.held = {}
end

return controls
