-- Scrolling labels and animations, which the display runs by itself.
local graphics = require "perilune.graphics"
local layout = require "perilune.ui.layout"
local refusal = require "perilune.standalone.refusal"
local text = require "perilune.core.text"

local device_animation = {}

---@class perilune.Mover
---@field kind "scrolling_label"|"animation"
---@field box perilune.Box
---@field file string the font, or the animation
---@field codes? string a label's text, in that font
---@field ms? integer
---@field inverted? boolean
---@field where? perilune.Origin
---@field key string

device_animation.SLOTS = 16

local FIRST_CODE, LAST_CODE, LONGEST_TEXT, SLOWEST_MS = 33, 126, 255, 65535
local TOP, LEFTWARDS = 0, 0

--- A label has one font, so it gets a small one with just its own characters, at ASCII codes.
local function letter(mover, source)
  local codepoints, codes = {}, {}
  mover.codes = text.clean(source.text):gsub(utf8.charpattern, function(character)
    if not codes[character] then
      table.insert(codepoints, utf8.codepoint(character))
      codes[character] = string.char(math.min(LAST_CODE, FIRST_CODE + #codepoints - 1))
    end
    return codes[character]
  end)
  if #mover.codes > LONGEST_TEXT or FIRST_CODE + #codepoints - 1 > LAST_CODE then
    return nil, ("it may have %d characters, of %d kinds; shorten it")
      :format(LONGEST_TEXT, LAST_CODE - FIRST_CODE + 1)
  end
  mover.ms, mover.inverted = math.min(SLOWEST_MS, math.floor(source.ms)), source.inverted
  return graphics.encode_font(source.font, codepoints, { first = FIRST_CODE, inverted = source.inverted })
end

local function film(model, source)
  local box = source.box
  local shown = layout.intersect(source.node.visible, box.x, box.y, box.w, box.h)
  if shown.w < box.w or shown.h < box.h then return nil, "a part of it is cut off; give it room" end
  return graphics.encode_animation(source.frames, { big_endian = model.quirks.animation_big_endian })
end

--- Prepares one entry of `scene.moving`.
---@param model perilune.Model
---@param source table
---@return perilune.Mover
function device_animation.read(model, source)
  local box = source.box
  local problem
  local mover = { kind = source.kind, box = box, where = source.node.where }
  if source.kind == "animation" then
    mover.file, problem = film(model, source)
  elseif model:has("init_scrolling_label") then
    mover.file, problem = letter(mover, source)
  else
    problem = ("firmware %s cannot scroll text, as 8.6 can; wrap or shorten it"):format(model.firmware)
  end
  if not mover.file then
    refusal.raise(mover.where, "this ui.%s cannot run on the display alone: %s",
      source.node.class.name, problem)
  end
  mover.key = ("<i2i2i2i2I2s2s4")
    :pack(box.x, box.y, box.w, box.h, mover.ms or 0, mover.codes or "", mover.file)
  return mover
end

--- Calls `fn` with each mover and its slot. An animation's slot is also its file's id, since
--- firmware 8.4 knows only one number for both.
local function each_slot(movers, store, fn)
  local labels, copies = 0, {}
  for _, mover in ipairs(movers) do
    local slot = labels
    if mover.kind == "animation" then
      copies[mover.file] = (copies[mover.file] or 0) + 1
      slot = store("animation", mover.file, copies[mover.file])
    else
      labels = labels + 1
    end
    if slot >= device_animation.SLOTS then
      refusal.raise(mover.where, "the display runs at most %d animations an app, and %d scrolling labels "
        .. "a screen; use fewer", device_animation.SLOTS, device_animation.SLOTS)
    end
    fn(mover, slot)
  end
end

--- The commands that set them going.
---@param model perilune.Model
---@param movers perilune.Mover[]
---@param store perilune.FileStore
---@return string
function device_animation.start(model, movers, store)
  local parts = {}
  local function add(...) table.insert(parts, model:encode(...)) end
  each_slot(movers, store, function(mover, slot)
    local box = mover.box
    if mover.kind == "scrolling_label" then
      add("init_scrolling_label", slot, box.x, box.y, box.x + box.w - 1, box.y + box.h - 1, TOP, LEFTWARDS,
        store("font", mover.file), mover.inverted, 0, mover.ms)
      return add("update_label", slot, mover.codes)
    elseif model.firmware == "8.4" then
      add("display_animation", slot, box.x, box.y)
    else
      add("display_animation", slot, slot, box.x, box.y)
    end
    add("start_stop_animation", slot, 1)
  end)
  return table.concat(parts)
end

--- The commands that stop whatever moves in any of the looks. The glass is unknown afterwards.
---@param model perilune.Model
---@param looks perilune.Look[]
---@param store perilune.FileStore
---@return string
function device_animation.stop(model, looks, store)
  local parts, seen = {}, {}
  for _, look in ipairs(looks) do
    each_slot(look.movers, store, function(mover, slot)
      local command = mover.kind == "animation" and model:encode("start_stop_animation", slot, 0)
        or model:encode("update_label", slot, "")
      if not seen[command] then table.insert(parts, command) end
      seen[command] = true
    end)
  end
  return table.concat(parts)
end

return device_animation
