-- An emulated display that planned bytes are played on directly, with no link between.
local clock = require "perilune.clock"
local emulator = require "perilune.emulator"
local frame = require "perilune.render.frame"
local models = require "perilune.core.model"
local planner = require "perilune.render.planner"

local planned = {}

local Planned = {}
Planned.__index = Planned

--- The planner is told of the one quirk that it obeys. Only the emulator has the others.
function planned.new(name, options)
  options = options or {}
  local self = setmetatable({ clock = clock.virtual(), ids = {}, next_id = 10 }, Planned)
  local obeyed = { font_resets_metrics = options.quirks and options.quirks.font_resets_metrics }
  self.model = models.new(name, options.firmware, obeyed)
  self.planner = planner.new(self.model)
  self.bare = options.bare
  self.emulator =
    emulator.new(models.new(name, options.firmware, options.quirks), { clock = self.clock })
  assert(self.emulator:attach(function() end, function() end))
  self.clock:advance(5000)
  return self
end

function Planned:play(bytes)
  self.emulator:write(bytes)
  self.clock:advance(1000)
end

--- Puts a file on the display unless it is there, and gives its id; nil if it does not fit.
function Planned:store(kind, bytes)
  if not self.ids[bytes] and self.emulator:store(kind, self.next_id, bytes) then
    self.ids[bytes], self.next_id = self.next_id, self.next_id + 1
  end
  return self.ids[bytes]
end

function Planned:provide(picture)
  for _, asset in ipairs((picture:assets())) do
    local id = self:store(asset.kind, asset.bytes)
    if id then self.planner:provide(asset, id) end
  end
end

function Planned:frame(paint)
  local picture = frame.new(self.model)
  if paint then paint(picture) end
  return picture
end

function Planned:expect(picture, context)
  local shown, wanted = self.emulator:canvas(), picture:canvas()
  if shown ~= wanted then
    error(("%s: the screen shows\n%s\nbut should show\n%s")
      :format(context or "wrong pixels", shown:art(), wanted:art()), 2)
  end
end

--- Plans and plays the frame that `paint` makes, checks the pixels, and gives the bytes.
function Planned:show(paint, context)
  local picture = self:frame(paint)
  if not self.bare then self:provide(picture) end
  local bytes = self.planner:plan(picture)
  self:play(bytes)
  self:expect(picture, context)
  return bytes, picture
end

--- How many of each command the bytes hold.
function Planned:tally(bytes)
  local counts = {}
  for _, item in ipairs(self.model:decode(bytes)) do
    local name = item.name or "text"
    counts[name] = (counts[name] or 0) + 1
  end
  return counts
end

return planned
