-- What the open pages do to the panel. Whatever the order of requests, the panel sees only whole
-- gestures, and each gesture belongs to the page that began it.
local controls = {}

local SWITCH = { on = true, off = false }
local KEY = { down = true, up = false }

---@class perilune.web.Controls
---@field paced boolean
---@field private target perilune.Emulator|perilune.web.Mirror
---@field private cancel fun(source: string)
---@field private finger? { page: string, x: integer, y: integer }
---@field private holders table<string, string> the page that holds each key down
local Controls = {}
Controls.__index = Controls

---@param target perilune.Emulator|perilune.web.Mirror
---@param cancel fun(source: string) makes the next release of a key, or of "touch", do nothing
---@param paced? boolean
---@return perilune.web.Controls
function controls.new(target, cancel, paced)
  return setmetatable({ target = target, cancel = cancel, paced = paced or false, holders = {} }, Controls)
end

local function coordinate(word, size)
  local number = word and word:find("^%d+$") and tonumber(word)
  return number and number < size and number
end

local function cancel_touch(self)
  local finger = self.finger
  if not finger then return end
  self.finger = nil
  self.cancel("touch")
  self.target:touch("release", finger.x, finger.y)
end

-- Each returns whether its words made sense.
local actions = {}

function actions.touch(self, page, model, action, x, y)
  x, y = coordinate(x, model.width), coordinate(y, model.height)
  if not (model.touch and x and y) then return false end
  if action ~= "press" and action ~= "drag" and action ~= "release" then return false end

  if action == "press" then
    cancel_touch(self) -- the panel senses one finger
  elseif not self.finger or self.finger.page ~= page then
    return true
  end
  self.finger = { page = page, x = x, y = y }
  if action == "release" then self.finger = nil end
  self.target:touch(action, x, y)
  return true
end

function actions.key(self, page, model, name, position)
  local down = KEY[position]
  if not model.key_codes[name] or down == nil then return false end
  if down and not self.holders[name] then
    self.holders[name] = page
    self.target:key(name, true)
  elseif not down and self.holders[name] == page then
    self.holders[name] = nil
    self.target:key(name, false)
  end
  return true
end

function actions.power(self, _, _, position)
  if not self.target.power or SWITCH[position] == nil then return false end
  self.target:power(SWITCH[position])
  return true
end

function actions.paced(self, _, _, position)
  if not self.target.set_paced or SWITCH[position] == nil then return false end
  self.paced = SWITCH[position]
  self.target:set_paced(self.paced)
  return true
end

--- Does what a path such as "touch/press/10/20" or "power/off" says.
---@param page string names the page that asks
---@param model perilune.Model
---@param path string
---@return boolean understood
function Controls:operate(page, model, path)
  local words = {}
  for word in path:gmatch("[^/]+") do table.insert(words, word) end
  local action = actions[words[1]]
  return action ~= nil and action(self, page, model, table.unpack(words, 2, 4))
end

--- Cancels the gestures of a page that has gone, since it will never end them.
---@param page string
function Controls:hang_up(page)
  if self.finger and self.finger.page == page then cancel_touch(self) end
  for name, holder in pairs(self.holders) do
    if holder == page then
      self.holders[name] = nil
      self.cancel(name)
      self.target:key(name, false)
    end
  end
end

return controls
