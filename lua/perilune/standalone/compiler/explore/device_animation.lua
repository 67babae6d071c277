-- Scrolling labels and animations, which the display runs by itself.
local graphics = require "perilune.graphics"
local layout = require "perilune.ui.layout"
local refusal = require "perilune.standalone.refusal"
local rotation = require "perilune.render.rotation"
local text = require "perilune.core.text"

local device_animation = {}

---@class perilune.DeviceAnimation
---@field kind "scrolling_label"|"animation"
---@field box perilune.Box on the app's screen
---@field file string the font, or the animation
---@field codes? string a label's text, in that font
---@field ms? integer
---@field inverted? boolean
---@field where? perilune.Origin
---@field key string

local SLOTS = 16
local FIRST_CODE, LAST_CODE, LONGEST_TEXT, SLOWEST_MS = 33, 126, 255, 65535
local TOP, LEFTWARDS = 0, 0

--- A label has one font, so it gets a small one with only its own characters, at ASCII codes.
local function encode_label(animation, model, source)
  if not model:has("init_scrolling_label") then
    return nil, ("firmware %s cannot scroll text, as 8.6 can; wrap or shorten it"):format(model.firmware)
  elseif model.rotate then
    return nil, "the display scrolls only upright text, and the app is rotated; wrap or shorten it"
  end
  local codepoints, codes = {}, {}
  animation.codes = text.clean(source.text):gsub(utf8.charpattern, function(character)
    if not codes[character] then
      table.insert(codepoints, utf8.codepoint(character))
      codes[character] = string.char(math.min(LAST_CODE, FIRST_CODE + #codepoints - 1))
    end
    return codes[character]
  end)
  if #animation.codes > LONGEST_TEXT or FIRST_CODE + #codepoints - 1 > LAST_CODE then
    return nil, ("it may have %d characters, of %d kinds; shorten it")
      :format(LONGEST_TEXT, LAST_CODE - FIRST_CODE + 1)
  end
  animation.ms = math.min(SLOWEST_MS, math.floor(source.ms))
  animation.inverted = source.inverted
  return graphics.encode_font(source.font, codepoints, { first = FIRST_CODE, inverted = source.inverted })
end

local function encode_pictures(model, source)
  local box = source.box
  local shown = layout.intersect(source.node.visible, box.x, box.y, box.w, box.h)
  if shown.w < box.w or shown.h < box.h then return nil, "a part of it is cut off; give it room" end
  local pictures = {}
  for index, picture in ipairs(source.frames) do
    pictures[index] = { canvas = rotation.display_canvas(model, picture.canvas), delay = picture.delay }
  end
  return graphics.encode_animation(pictures, { big_endian = model.quirks.animation_big_endian })
end

--- Prepares one entry of `scene.moving`.
---@param model perilune.Model
---@param source table
---@return perilune.DeviceAnimation
function device_animation.read(model, source)
  local box = source.box
  local animation = { kind = source.kind, box = box, where = source.node.where }
  local problem
  if source.kind == "animation" then
    animation.file, problem = encode_pictures(model, source)
  else
    animation.file, problem = encode_label(animation, model, source)
  end
  if not animation.file then
    refusal.raise(animation.where, "this ui.%s cannot run on the display alone: %s",
      source.node.class.name, problem)
  end
  animation.key = ("<i2i2i2i2I2s2s4")
    :pack(box.x, box.y, box.w, box.h, animation.ms or 0, animation.codes or "", animation.file)
  return animation
end

--- Calls `fn` with each animation and its slot. A picture animation's slot is also its file's id,
--- since firmware 8.4 has one number for both.
local function each_slot(animations, store, fn)
  local labels, copies = 0, {}
  for _, animation in ipairs(animations) do
    local slot = labels
    if animation.kind == "animation" then
      copies[animation.file] = (copies[animation.file] or 0) + 1
      slot = store("animation", animation.file, copies[animation.file])
    else
      labels = labels + 1
    end
    if slot >= SLOTS then
      refusal.raise(animation.where, "the display runs at most %d animations an app, and %d scrolling labels "
        .. "a screen; use fewer", SLOTS, SLOTS)
    end
    fn(animation, slot)
  end
end

--- The commands that start some animations.
---@param model perilune.Model
---@param animations perilune.DeviceAnimation[]
---@param store perilune.FileStore
---@return string
function device_animation.start(model, animations, store)
  local commands = {}
  local function add(...) table.insert(commands, model:encode(...)) end
  each_slot(animations, store, function(animation, slot)
    local box = rotation.display_box(model, animation.box)
    if animation.kind == "scrolling_label" then
      add("init_scrolling_label", slot, box.x, box.y, box.x + box.w - 1, box.y + box.h - 1, TOP, LEFTWARDS,
        store("font", animation.file), animation.inverted, 0, animation.ms)
      add("update_label", slot, animation.codes)
      return
    end
    if model.firmware == "8.4" then
      add("display_animation", slot, box.x, box.y)
    else
      add("display_animation", slot, slot, box.x, box.y)
    end
    add("start_stop_animation", slot, 1)
  end)
  return table.concat(commands)
end

local function stop_command(model, animation, slot)
  if animation.kind == "animation" then return model:encode("start_stop_animation", slot, 0) end
  return model:encode("update_label", slot, "")
end

--- The commands that stop whatever moves in any of the frames. The screen's pixels are unknown afterwards.
---@param model perilune.Model
---@param frames perilune.CompiledFrame[]
---@param store perilune.FileStore
---@return string
function device_animation.stop(model, frames, store)
  local commands, seen = {}, {}
  for _, frame in ipairs(frames) do
    each_slot(frame.animations, store, function(animation, slot)
      local command = stop_command(model, animation, slot)
      if not seen[command] then table.insert(commands, command) end
      seen[command] = true
    end)
  end
  return table.concat(commands)
end

return device_animation
