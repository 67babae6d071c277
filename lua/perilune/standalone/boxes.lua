-- Arithmetic on rectangles, for touch regions that must never overlap.
local layout = require "perilune.ui.layout"

local boxes = {}

---@param model perilune.Model
---@return perilune.Box
function boxes.screen(model) return { x = 0, y = 0, w = model.width, h = model.height } end

---@param box perilune.Box
---@return boolean
function boxes.is_empty(box) return box.w <= 0 or box.h <= 0 end

---@param a perilune.Box
---@param b perilune.Box
---@return boolean
function boxes.overlap(a, b)
  return math.max(a.x, b.x) < math.min(a.x + a.w, b.x + b.w)
    and math.max(a.y, b.y) < math.min(a.y + a.h, b.y + b.h)
end

--- Whether any box of one list overlaps any box of another.
---@param these perilune.Box[]
---@param those perilune.Box[]
---@return boolean
function boxes.any_overlap(these, those)
  for _, a in ipairs(these) do
    for _, b in ipairs(those) do
      if boxes.overlap(a, b) then return true end
    end
  end
  return false
end

--- Equal for equal boxes.
---@param box perilune.Box
---@return string
function boxes.key(box) return ("<i4i4i4i4"):pack(box.x, box.y, box.w, box.h) end

local function add_around(list, box, hole)
  if not boxes.overlap(box, hole) then return table.insert(list, box) end
  hole = layout.intersect(box, hole.x, hole.y, hole.w, hole.h)
  local right, bottom = hole.x + hole.w, hole.y + hole.h
  for _, piece in ipairs {
    { x = box.x, y = box.y, w = box.w, h = hole.y - box.y },
    { x = box.x, y = bottom, w = box.w, h = box.y + box.h - bottom },
    { x = box.x, y = hole.y, w = hole.x - box.x, h = hole.h },
    { x = right, y = hole.y, w = box.x + box.w - right, h = hole.h },
  } do
    if not boxes.is_empty(piece) then table.insert(list, piece) end
  end
end

--- What is left of a box around some holes.
---@param box perilune.Box
---@param holes perilune.Box[]
---@return perilune.Box[]
function boxes.without(box, holes)
  local left = boxes.is_empty(box) and {} or { box }
  for _, hole in ipairs(holes) do
    if boxes.overlap(box, hole) then
      local pieces = {}
      for _, piece in ipairs(left) do add_around(pieces, piece, hole) end
      left = pieces
    end
  end
  return left
end

--- Whether all of a box lies within some others.
---@param box perilune.Box
---@param others perilune.Box[]
---@return boolean
function boxes.is_covered(box, others) return boxes.without(box, others)[1] == nil end

--- The same area in at least `count` boxes, if it has that many pixels.
---@param list perilune.Box[]
---@param count integer
---@return perilune.Box[]
function boxes.divided(list, count)
  local pieces, index = { table.unpack(list) }, 1
  while #pieces < count and pieces[index] do
    local box = pieces[index]
    if box.w * box.h == 1 then
      index = index + 1
    else
      local half = { x = box.x, y = box.y, w = box.w, h = box.h }
      if box.w >= box.h then
        half.w = box.w // 2
      else
        half.h = box.h // 2
      end
      table.remove(pieces, index)
      table.insert(pieces, half)
      add_around(pieces, box, half)
    end
  end
  return pieces
end

--- Fills each box of a list.
---@param canvas perilune.Canvas
---@param list perilune.Box[]
---@param on? boolean
function boxes.fill(canvas, list, on)
  for _, box in ipairs(list) do canvas:fill(box.x, box.y, box.w, box.h, on ~= false) end
end

return boxes
