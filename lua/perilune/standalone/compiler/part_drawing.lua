-- Draws one part of a split app. Its scripts cannot know what the other parts show, so they must leave
-- those parts' pixels alone.
local boxes = require "perilune.standalone.boxes"
local clocks = require "perilune.clock"
local emulators = require "perilune.emulator"
local graphics = require "perilune.graphics"
local machines = require "perilune.standalone.compiler.machines"
local planner = require "perilune.render.planner"
local rotation = require "perilune.render.rotation"

local part_drawing = {}

local INK, PAPER = 1, 0

local function fill(model, box, color)
  box = rotation.display_box(model, box)
  return model:encode("draw_filled_rectangle", color, box.x, box.y, box.x + box.w - 1, box.y + box.h - 1)
end

--- All the boxes in which a part draws, those of its pressed buttons included.
local function areas_of(machine)
  local parts, states = machines.parts(machine)
  local areas = {}
  for _, part in ipairs(parts) do
    areas[part] = { table.unpack(part.area) }
    for _, state in ipairs(states[part]) do areas[part][#areas[part] + 1] = state.button_box end
  end
  return areas
end

--- The pixels of the display that belong to the other parts.
local function others_mask(model, areas, own)
  local mask = graphics.canvas(model.width, model.height)
  for part, area in pairs(areas) do
    if part ~= own then boxes.fill(mask, area) end
  end
  boxes.fill(mask, areas[own], false)
  return rotation.display_canvas(model, mask)
end

--- No command's effect depends on the pixels under it. So commands that change none of the masked pixels,
--- when the screen is all ink and when it is all paper, never change them.
local function spares(panel, model, bytes, mask)
  for color = PAPER, INK do
    panel:write(fill(model, boxes.screen(model), color))
    local before = panel:canvas()
    panel:write(bytes)
    before:blit(panel:canvas(), 0, 0, mask)
    local width, height = before:size()
    local solid = graphics.canvas(width, height)
    solid:fill(0, 0, width, height, color == INK)
    if before ~= solid then return false end
  end
  return true
end

--- Sets the outputs, and draws each box of the area as a stored picture.
local function as_pictures(model, befores, frame, area, store)
  local blanks, canvas = {}, frame.painted:canvas()
  for index, before in ipairs(befores) do blanks[index] = before.painted:blank() end
  local commands, done = { planner.script(model, blanks, frame.painted:blank(), store) }, {}
  for _, box in ipairs(area) do
    if not boxes.is_covered(box, done) then
      local picture = rotation.display_canvas(model, canvas:crop(box.x, box.y, box.w, box.h))
      local id, corner = store("bitmap", picture:bitmap()), rotation.display_box(model, box)
      table.insert(commands, fill(model, box, PAPER))
      table.insert(commands, model:encode("draw_bitmap", id, corner.x, corner.y))
      table.insert(done, box)
    end
  end
  return table.concat(commands)
end

--- A function that draws a part's frame over any of its others. The planner may find it cheaper to wipe
--- and redraw a neighbour, so its commands are tried on an emulator first.
---@param model perilune.Model
---@param machine perilune.Machine
---@param store perilune.FileStore
---@return fun(part: perilune.Part, befores: perilune.CompiledFrame[], frame: perilune.CompiledFrame): string
function part_drawing.new(model, machine, store)
  local panel = emulators.new(model.unrotated or model, { clock = clocks.virtual() })
  local areas, masks = areas_of(machine), {}
  panel:write(planner.script(model, nil, machine.start.to.frame.painted:blank(), store))

  return function(part, befores, frame)
    local painted, next_id = {}, 0
    for index, before in ipairs(befores) do painted[index] = before.painted end
    -- The files of a drawing that is only tried must not become files of the app.
    local ids = {}
    local draft = planner.script(model, painted, frame.painted, function(kind, bytes)
      if not ids[bytes] then
        next_id = next_id + 1
        ids[bytes] = next_id
        assert(panel:store(kind, next_id, bytes))
      end
      return ids[bytes]
    end)
    masks[part] = masks[part] or others_mask(model, areas, part)
    if spares(panel, model, draft, masks[part]) then
      return planner.script(model, painted, frame.painted, store)
    end
    return as_pictures(model, befores, frame, areas[part], store)
  end
end

return part_drawing
