-- A dial with its reading in the middle. A character display, or a box too small for a dial, gets
-- a bar.
--
--   ui.gauge { "Boiler", value = state.degrees, min = 20, max = 90, unit = "°C" }
local bar = require "perilune.ui.widgets.bar"
local column = require "perilune.ui.widgets.column"
local graphics = require "perilune.graphics"
local label = require "perilune.ui.widgets.label"
local number_fit = require "perilune.ui.number_fit"
local range = require "perilune.ui.range"
local row = require "perilune.ui.widgets.row"
local widget = require "perilune.ui.widget"

--- A dial with its reading in the middle; a bar on a character display.
---@class perilune.GaugeProperties: perilune.Placement
---@field [1]? string its name
---@field value? number nil, NaN and infinity show as no reading
---@field min? number the left end of the scale; 0 by default
---@field max? number the right end; 100 by default
---@field unit? string shown after the value
---@field decimals? integer by default, enough for a hundredth of the scale, and none for an integer

local gauge = {
  name = "gauge",
  items = "text",
  stretch = "both",
  properties = { value = "reading", min = "reading", max = "reading", unit = "string", decimals = "size" },
  defaults = { min = 0, max = 100, unit = "" },
  check = range.check,
}

local TICKS, SMALLEST_RADIUS = 10, 20

local function has_scale(self) return self.min and self.max end

local function decimals(self)
  if self.decimals then return self.decimals end
  if math.type(self.value) == "integer" then return 0 end
  if not has_scale(self) or self.max == self.min then return 1 end
  return math.max(0, math.ceil(2 - math.log(self.max - self.min + 0.0, 10) - 1e-9))
end

local function number_text(self, value) return range.format({ decimals = decimals(self) }, value) end

--- The width of the longest reading in a font, so that nothing moves as the value changes.
local function reading_width(self, font, unit)
  local function width_of(value) return font:measure(number_text(self, value) .. unit) end
  return math.max(width_of(self.min), width_of(self.max), width_of(self.value))
end

function gauge:measure(width, height)
  local theme, font = self.theme, self.theme.fonts.normal
  if not theme.cells then return 5 * theme.line, 3 * theme.line end
  local name = self.text == "" and 0 or font:measure(self.text) + 1
  local wanted = name + reading_width(self, font, self.unit) + 5
  return wanted, wanted > width and math.min(2, height) or 1
end

--- The dial's centre and radius, and the height of the line of text beneath it.
local function dial_of(self)
  local theme = self.theme
  local w, h = math.min(self.width, theme.width), math.min(self.height, theme.height)
  local caption = theme.fonts.small:height() + 1
  if self.text == "" and h - caption <= 2 * SMALLEST_RADIUS then caption = 0 end
  local radius = math.min((w - 1) // 2, h - caption - 1)
  if theme.cells or radius < SMALLEST_RADIUS then return nil end
  return {
    x = self.width // 2 - (w + 1) % 2, y = (self.height - radius - caption - 1) // 2 + radius,
    radius = radius, caption = caption, tick = math.max(2, radius // 12),
    pointer = math.max(5, math.min(radius // 5, 14)),
  }
end

function gauge:build()
  if dial_of(self) then return nil end
  local font = self.theme.fonts.normal
  local level = bar { value = has_scale(self) and self.value, min = self.min, max = self.max }
  local unit = reading_width(self, font, self.unit) <= self.width and self.unit or ""
  local width = math.min(reading_width(self, font, unit), self.width)
  local shown = number_fit.fit(font, number_text(self, self.value), unit, width)
  local number = label { shown, w = width, align = "right" }

  -- The number matters most, then the name, and the bar has what is left.
  local gap = self.theme.column_gap
  local room, name_width = self.width - width - gap, font:measure(self.text)
  local shortest = font:measure("……")
  if self.height < 2 * font:height() then
    local name = self.text ~= "" and room >= math.min(name_width, shortest)
      and label { self.text, w = math.min(name_width, room) }
    if name then room = room - name.w - gap end
    return row { name, room >= shortest and level, number }
  end
  local first, second = row { number, align = "center" }, level
  if self.text ~= "" and name_width <= room then
    first = row { label { self.text, grow = 1 }, number }
  elseif self.text ~= "" then
    second = row { label { self.text }, self.width - name_width - gap >= shortest and level }
  end
  return column { valign = "center", gap = 0, first, second }
end

--- The point at `distance` from the centre, in the direction of a fraction of the scale.
local function point(fraction, distance)
  local angle = math.pi * fraction
  return math.floor(0.5 - math.cos(angle) * distance), math.floor(0.5 - math.sin(angle) * distance)
end

local function face(self, dial)
  local radius = dial.radius
  return self.scene.assets:cached("gauge " .. radius, function()
    local canvas = graphics.canvas(2 * radius + 1, radius + 1)
    canvas:circle(radius, radius, radius)
    for tick = 0, TICKS do
      local x1, y1 = point(tick / TICKS, radius)
      local x2, y2 = point(tick / TICKS, radius - dial.tick)
      canvas:line(radius + x1, radius + y1, radius + x2, radius + y2)
    end
    return canvas
  end)
end

--- The pointer is short, since a slanted line costs a bitmap of its whole box each time it moves.
local function paint_pointer(pen, dial, fraction)
  local length, angle = dial.pointer, math.pi * fraction
  local tip_x, tip_y = point(fraction, dial.radius - dial.tick - 2)
  local picture = graphics.canvas(2 * length + 1, 2 * length + 1)
  for y = -length, length do
    for x = -length, length do
      local behind = x * math.cos(angle) + y * math.sin(angle)
      local aside = math.abs(x * math.sin(angle) - y * math.cos(angle))
      if behind >= 0 and behind < length - 0.5 and aside <= 0.5 + behind / 3 then
        picture:set(length + x, length + y)
      end
    end
  end
  pen:image(dial.x + tip_x - length, dial.y + tip_y - length, picture, { mask = picture })
end

--- Whether the reading, with this unit, stays clear of the pointer in a font.
local function fits(self, dial, font_name, unit)
  local font = self.theme.fonts[font_name]
  local clear = dial.radius - dial.tick - dial.pointer - 1
  return (reading_width(self, font, unit) / 2) ^ 2 + font:height() ^ 2 <= clear ^ 2
end

--- The app's font, or else the largest that fits.
local function reading_font(self, dial, unit)
  if self.font then return "normal" end
  if fits(self, dial, "large", unit) then return "large" end
  return fits(self, dial, "normal", unit) and "normal" or "small"
end

--- The name, and at its sides the ends of the scale if there is room for them.
local function paint_caption(self, pen, dial, name)
  local font, y = self.theme.fonts.small, dial.y + 2
  pen:text(0, y, name, { font = "small", w = self.width, align = "center" })
  if not has_scale(self) then return end
  local low, high = range.format({}, self.min), range.format({}, self.max)
  local ends = math.max(font:measure(low), font:measure(high))
  if font:measure(name) + 2 * (ends + 8) > 2 * dial.radius then return end
  pen:text(dial.x - dial.radius, y, low, { font = "small" })
  pen:text(dial.x + dial.radius + 1 - font:measure(high), y, high, { font = "small" })
end

function gauge:paint(pen)
  local dial = dial_of(self)
  if not dial then return end
  pen:image(dial.x - dial.radius, dial.y - dial.radius, face(self, dial), { stored = true })
  local name, unit = self.text, self.unit
  if dial.caption > 0 then
    -- A unit that would run into the pointer goes beneath the dial, after the name.
    if unit ~= "" and not fits(self, dial, "small", unit) then
      name = ("%s (%s)"):format(name, unit:match("^ *(.*)"))
      unit = ""
    end
    paint_caption(self, pen, dial, name)
  end
  local font = reading_font(self, dial, unit)
  local y = dial.y + 1 - self.theme.fonts[font]:height()
  local width = 2 * dial.radius + 1
  local shown = number_fit.fit(self.theme.fonts[font], number_text(self, self.value), unit, width)
  pen:text(dial.x - dial.radius, y, shown, { font = font, w = width, align = "center" })
  local fraction = range.fraction_of(self)
  if fraction then paint_pointer(pen, dial, fraction) end
end

---@type fun(properties: perilune.GaugeProperties): perilune.Element
return widget.new(gauge)
