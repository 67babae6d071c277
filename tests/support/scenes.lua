-- Random pictures for property tests. A scene is a list of strokes, and changes a little at a time
-- as an app's screen does. All of it follows math.randomseed.
local graphics = require "perilune.graphics"

local scenes = {}

local random = math.random

local function pick(list) return list[random(#list)] end

local function maybe() return random(2) == 1 end

local WORDS = {
  "Boiler", "21°C", "þorn ÿ", "Привет мир", "  a         b ", "€9.99…", "漢字", "e\u{301}", "\254\88",
  "100%", "\1\n\r", "OK", "→ Next", "\\~", "éàçøåžłšő",
}
local FONTS = { "5x7", "6x10", "7x13B", "10x20" }

local function word() return maybe() and pick(WORDS) or tostring(random(99999)) end

function scenes.noise(w, h, density)
  local canvas = graphics.canvas(w, h)
  for _ = 1, w * h * density // 1 do canvas:set(random(0, w - 1), random(0, h - 1)) end
  return canvas
end

local pictures = {}

local function picture()
  local index = random(6)
  if not pictures[index] then
    pictures[index] = graphics.canvas(index * 9, index * 7)
    pictures[index]:circle(index * 4, index * 3, index * 3, true, index % 2 == 0)
    pictures[index]:line(0, 0, index * 9, index * 7)
  end
  return pictures[index]
end

-- Mostly on the screen, often touching an edge, sometimes past one.
local function place(size)
  return random(8) == 1 and pick { 0, -3, size - 1, size - 6, size - 10 } or random(0, size - 1)
end

local function area(model)
  return place(model.width), place(model.height), random(0, 90), random(0, 50)
end

local graphic, character = {}, {}

function graphic.box(model)
  local x, y, w, h = area(model)
  local method, on = pick { "fill", "rectangle" }, random(4) > 1
  return function(f) f[method](f, x, y, w, h, on) end
end

function graphic.text(model)
  local x, y = area(model)
  local font, inverted, text = graphics.builtin_font(pick(FONTS)), random(4) == 1, word()
  if random(6) == 1 then x, y = model.width - font:measure(text), model.height - font:height() end
  return function(f, time) f:text(x, y, font, time % 3 == 0 and text .. time or text, inverted) end
end

function graphic.image(model)
  local x, y = area(model)
  local stored = maybe()
  local image = stored and picture() or scenes.noise(random(60), random(30), random())
  local w, h = image:size()
  local style = { stored = stored, inverted = random(4) == 1 }
  if random(3) == 1 then
    style.mask = graphics.canvas(w, h)
    style.mask:ellipse(w // 2, h // 2, w // 2, h // 2, true, true)
  end
  return function(f) f:image(x, y, image, style) end
end

function graphic.slider(model)
  local x, y, w, h = area(model)
  local dx, dy = table.unpack(pick { { 0, 10 }, { 0, -7 }, { 3, 0 }, { -1, 0 }, { -11, 0 } })
  local content, font = scenes.noise(160, 100, 0.2), graphics.builtin_font("6x10")
  return function(f, time)
    local left, top = x - 35 + dx * (time % 4), y - 25 + dy * (time % 4)
    f:clip(x, y, w, h)
    f:scrolls(x, y, w, h)
    f:image(left, top, content)
    f:text(left + 40, top + 30, font, "sliding text")
    f:clip()
  end
end

function character.text(model)
  local x, y, text = random(-2, model.width), random(0, model.height - 1), word()
  return function(f, time) f:text(x, y, nil, time % 3 == 0 and text .. time or text) end
end

function character.glyph(model)
  local x, y, count = random(0, model.width - 1), random(0, model.height - 1), random(4)
  local shape, priority = random(14), random(-1, 1)
  return function(f, time)
    for i = 0, count - 1 do
      local row = string.char((shape + i * (time % 2)) * 2 % 31 + 1)
      f:glyph(x + i, y, row:rep(8), "#", priority)
    end
  end
end

function character.cursor(model)
  local x, y = random(0, model.width - 1), random(0, model.height - 1)
  return function(f, time) f:cursor(x + time % 2, y) end
end

local STROKES = {
  graphic = { graphic.box, graphic.box, graphic.text, graphic.text, graphic.image, graphic.slider },
  character = { character.text, character.text, character.glyph, character.glyph, character.cursor },
}

--- Gives a function that returns the painter of the next picture each time it is called.
function scenes.new(model)
  local strokes, time = {}, 0
  local function stroke() return pick(STROKES[model.kind])(model) end
  return function()
    if #strokes == 0 or random(6) == 1 then
      strokes = {}
      for index = 1, random(12) do strokes[index] = stroke() end
    elseif maybe() then
      strokes[random(#strokes)] = stroke()
    end
    time = time + 1
    local these, now = { table.unpack(strokes) }, time
    return function(f)
      for _, paint in ipairs(these) do paint(f, now) end
    end
  end
end

return scenes
