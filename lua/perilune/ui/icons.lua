-- Icons: a built-in name or an image's path, measured and painted for any kind of display.
local glyphs = require "perilune.ui.glyphs"
local graphics = require "perilune.graphics"
local spelling = require "perilune.util.spelling"

local icons = {}

--- Pixels to a side of a built-in icon.
icons.SIZE = 11

-- Pixels between an icon and the text after it.
local GAP = 3

---@class perilune.IconArt
---@field canvas perilune.Canvas for a graphic display
---@field small perilune.Canvas the same dots as `rows`, for a row of text that is lower than `canvas`
---@field rows string a custom character
---@field fallback string shown in place of the custom character when the display has none left

local function cell_rows(canvas)
  local found = ("\0"):rep(glyphs.HEIGHT)
  glyphs.each_cell(canvas, function(_, _, rows) found = rows end)
  return found
end

local function read_sheet(sheet, into)
  local heading, body = sheet:match("^(.-)\n(.*)$")
  for column, name, fallback in heading:gmatch("()(%S+) (%S)") do
    local pixels, dots = {}, {}
    for line in body:gmatch("[^\n]+") do
      local dots_column = column + icons.SIZE + 1
      table.insert(pixels, line:sub(column, column + icons.SIZE - 1))
      table.insert(dots, line:sub(dots_column, dots_column + glyphs.WIDTH - 1))
    end
    local small = graphics.from_art(table.concat(dots, "\n"))
    into[name] = {
      canvas = graphics.from_art(table.concat(pixels, "\n")),
      small = small,
      rows = cell_rows(small),
      fallback = fallback,
    }
  end
end

local built_in

--- The built-in icons by name. They are read on first use.
---@return table<string, perilune.IconArt>
function icons.all()
  if not built_in then
    local read = {}
    for _, sheet in ipairs(require "perilune.ui.icon_sheets") do read_sheet(sheet, read) end
    built_in = read
  end
  return built_in
end

local function is_path(icon) return icon:find("[./]") ~= nil end

--- What is wrong with an icon's name, if anything. A path is checked when its file is read.
---@param icon? string|false
---@return string?
function icons.problem(icon)
  if not icon or is_path(icon) or icons.all()[icon] then return nil end
  return ("there is no icon '%s'%s"):format(icon, spelling.suggest(icon, icons.all()))
end

--- An image file's first frame, shrunk if it is larger than `width` by `height`.
local function load_file(node, path, width, height)
  local assets = node.scene.assets
  local frame = assets:image(node.where, path, {})[1]
  local w, h = frame.canvas:size()
  local scale = math.min(width / w, height / h)
  if scale >= 1 then return frame end
  local size = { w = math.max(1, math.floor(w * scale + 0.5)), h = math.max(1, math.floor(h * scale + 0.5)) }
  return assets:image(node.where, path, size)[1]
end

--- The icon for a graphic display. A built-in one grows by whole multiples, so that it stays sharp.
local function picture(node, icon, size)
  size = math.min(size or math.min(node.theme.fonts.normal:height() + 3, node.theme.line), node.theme.height)
  if is_path(icon) then return load_file(node, icon, math.max(1, size), math.max(1, size)) end
  local art, factor = icons.all()[icon], size // icons.SIZE
  local canvas = factor == 0 and art.small or art.canvas
  return { canvas = factor > 1 and canvas:scaled(factor) or canvas }
end

--- An icon's width and height, in the theme's units.
---@param node perilune.Node
---@param icon string
---@param size? integer the most pixels to a side; by default it suits the node's font
---@return integer, integer
function icons.measure(node, icon, size)
  if node.theme.cells then return 1, 1 end
  return picture(node, icon, size).canvas:size()
end

--- The width that an icon takes in front of a text, with the gap between them. 0 for no icon.
---@param node perilune.Node
---@param icon? string|false
---@return integer
function icons.indent(node, icon)
  if not icon then return 0 end
  return icons.measure(node, icon) + (node.theme.cells and 1 or GAP)
end

--- Paints an icon at `x`, centred in the node's height.
---@param node perilune.Node
---@param pen perilune.Pen
---@param icon string
---@param x integer
---@param size? integer as for `icons.measure`
function icons.paint(node, pen, icon, x, size)
  if not node.theme.cells then
    local frame = picture(node, icon, size)
    local _, height = frame.canvas:size()
    -- Storing the inverse too would make the first press of a button wait for an upload.
    pen:image(x, (node.height - height) // 2, frame.canvas, { mask = frame.mask, stored = not pen.inverted })
  elseif is_path(icon) then
    pen:image(x, (node.height - 1) // 2, load_file(node, icon, glyphs.WIDTH, glyphs.HEIGHT).canvas)
  else
    local art = icons.all()[icon]
    pen:glyph(x, (node.height - 1) // 2, art.rows, art.fallback, glyphs.ICON)
  end
end

--- The width of a node's `icon` and `text` side by side. Either may be absent.
---@param node perilune.Node
---@return integer
function icons.caption_width(node)
  if node.icon and node.text == "" then return (icons.measure(node, node.icon)) end
  return icons.indent(node, node.icon) + node.theme.fonts.normal:measure(node.text)
end

--- Paints a node's `icon` and `text`, centred in the width `w`. Tests tap a lone icon by its name.
---@param node perilune.Node
---@param pen perilune.Pen
---@param x integer
---@param w integer
function icons.paint_caption(node, pen, x, w)
  if not node.icon then
    pen:text(x, 0, node.text, { w = w, h = node.height, align = "center" })
    return
  end
  local spare = w - icons.caption_width(node)
  local left = x + math.max(0, spare) // 2
  icons.paint(node, pen, node.icon, left)
  if node.text == "" then return node.scene:note_control(node, node.icon) end
  local indent = icons.indent(node, node.icon)
  -- On a character display, a whole word matters more than the blank cell before it.
  if spare < 0 and node.theme.cells then indent = 1 end
  pen:text(left + indent, 0, node.text, { w = x + w - left - indent, h = node.height })
end

return icons
