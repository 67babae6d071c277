-- Draws the open menu or editor.
local cell_text = require "perilune.lcdproc.picture.cell_text"
local editors = require "perilune.lcdproc.menu.editors"
local items = require "perilune.lcdproc.menu.items"
local shapes = require "perilune.lcdproc.picture.shapes"
local widgets = require "perilune.lcdproc.picture.widgets"

local menu_picture = {}

local function text_of(item) return cell_text.new(item.text or "") end

--- The character that hides a password, if the item is one.
local function mask_of(item) return items.characters(item.password_char or "")[1] end

local function value_text(item)
  if item.type == "ring" then
    local choices = items.choices(item)
    return choices[item.value % #choices + 1]
  end
  local mask = mask_of(item)
  if mask then return mask:rep(#items.characters(item.value)) end
  return tostring(item.value)
end

--- The first column holds the selector and the last the scroll arrows, so an item has those between.
local function draw_item(grid, y, item)
  local room, name = grid.columns - 2, text_of(item)
  if item.type == "menu" then
    grid:write(2, y, name, 0, room - 2)
    grid:put(3 + math.min(#name, room - 2), y, ">")
  elseif item.type == "action" then
    grid:write(2, y, name, 0, room)
  elseif item.type == "checkbox" then
    grid:write(2, y, name, 0, room - 2)
    grid:put(room + 1, y, shapes.icon("CHECKBOX_" .. item.value:upper()))
  else
    -- If both do not fit, the name keeps at least half of the room.
    local value = cell_text.new(value_text(item))
    local length = math.min(#value, room - math.min(#name, room // 2) - 1)
    grid:write(2, y, name, 0, room - length - 1)
    grid:write(room + 2 - length, y, value, 0, length)
  end
end

--- The title is line 0, and scrolls away with the items.
local function draw_list(grid, motion, menu)
  local visible, place = menu:list(menu.current)
  local first_wanted = place.cursor == 1 and grid.rows > 1 and 0 or place.cursor
  place.top = math.min(place.top, first_wanted, math.max(0, #visible - grid.rows + 1))
  place.top = math.max(place.top, place.cursor - grid.rows + 1)
  if place.top == 0 then widgets.draw_title(grid, motion, text_of(menu.current)) end
  for index = math.max(1, place.top), math.min(#visible, place.top + grid.rows - 1) do
    local y = index - place.top + 1
    draw_item(grid, y, visible[index])
    if index == place.cursor then grid:put(1, y, shapes.icon("SELECTOR_AT_LEFT")) end
  end
  if place.top > 0 then grid:put(grid.columns, 1, shapes.icon("ARROW_UP")) end
  if #visible >= place.top + grid.rows then grid:put(grid.columns, grid.rows, shapes.icon("ARROW_DOWN")) end
end

local function draw_slider(grid, y, item)
  if grid.rows > 1 then
    local value = " " .. item.value
    grid:write(grid.columns - #value + 1, 1, value)
  end
  local fraction = (item.value - item.minvalue) / math.max(1, item.maxvalue - item.minvalue)
  grid:progress(1, y, grid.columns, fraction, cell_text.new(item.mintext), cell_text.new(item.maxtext))
end

--- A password shows only the character that is being chosen.
local function draw_characters(grid, y, editor)
  local characters, mask = editors.text_of(editor), mask_of(editor.item)
  for index = 1, mask and #characters or 0 do
    if index ~= editor.position then characters[index] = mask end
  end
  local before_cursor = #cell_text.new(table.concat(characters, "", 1, editor.position - 1))
  local room = grid.columns - 1
  local skipped = math.max(0, before_cursor + 1 - room)
  grid:write(2, y, cell_text.new(table.concat(characters)), skipped, room)
  grid:set_cursor(2 + before_cursor - skipped, y, "underline")
end

local function draw_editor(grid, editor)
  local y = grid.rows // 2 + 1
  local heading = text_of(editor.item)
  if editor.problem and grid.rows > y then
    grid:write(1, grid.rows, editor.problem)
  elseif editor.problem then
    heading = editor.problem
  end
  if grid.rows > 1 then grid:write(1, 1, heading) end
  if editor.characters then draw_characters(grid, y, editor) else draw_slider(grid, y, editor.item) end
end

---@param grid perilune.lcdproc.Grid
---@param motion perilune.lcdproc.Motion
---@param menu perilune.lcdproc.Menu which must be open
function menu_picture.draw(grid, motion, menu)
  if menu.editor then draw_editor(grid, menu.editor) else draw_list(grid, motion, menu) end
end

return menu_picture
