-- Decides which files are worth storing, from what drawing without them has cost so far.
local parts = require "perilune.display.storage.parts"

local demand = {}

-- A file is stored once drawing without it has cost this share of its size. What has
-- been drawn that much will be drawn again, in this run or the next.
local WORTHWHILE_SHARE = 1 / 16

-- Each batch of uploads writes the manifest twice, so parts that are well on their way come along.
local COMPANION_SHARE = WORTHWHILE_SHARE / 4

-- A picture must also have been drawn twice. For the first picture in a place it is enough to have
-- stayed this long, which makes the next start quick.
local STAY_MS = 10000

-- After this many, the picture in a place is taken to keep changing, and is drawn directly.
local MOST_PICTURES_IN_A_PLACE = 8

-- What is known of an asset is forgotten after about this many others have been shown.
local REMEMBERED_ASSETS = 64

---@class perilune.AssetUse
---@field asset perilune.Asset
---@field parts perilune.AssetPart[]?
---@field saved_by_code table<integer, integer> of a font: the bytes that storing each letter would have saved
---@field saved integer of a picture: the bytes that storing it would have saved
---@field drawn_at number? of a picture: when it was last drawn directly
---@field place string?
---@field chosen boolean? whether the picture has been counted against its place

---@class perilune.Demand
---@field part_size integer
---@field private eager boolean?
---@field private recent table<string, perilune.AssetUse> by the asset's key
---@field private older table<string, perilune.AssetUse>
---@field private recent_count integer
---@field private pictures_in table<string, integer> by place: how many were chosen
---@field private unscored table<string, perilune.AssetUse> fonts that have been drawn since they were scored
---@field private scores table<perilune.AssetPart, number> the candidates: bytes saved for each byte stored
local Demand = {}
Demand.__index = Demand

---@param part_size integer the largest file to ask for
---@param eager boolean? wants every file at its first use
---@return perilune.Demand
function demand.new(part_size, eager)
  return setmetatable({
    part_size = part_size, eager = eager, recent = {}, older = {}, recent_count = 0,
    pictures_in = {}, scores = {}, unscored = {},
  }, Demand)
end

local function use_of(self, asset)
  local use = self.recent[asset.key]
  if use then return use end
  use = self.older[asset.key] or { asset = asset, saved = 0, saved_by_code = {} }
  if self.recent_count == REMEMBERED_ASSETS then
    self.older = self.recent
    self.recent = {}
    self.recent_count = 0
  end
  self.recent[asset.key] = use
  self.recent_count = self.recent_count + 1
  return use
end

--- The parts that an asset is stored as: the same tables each time.
---@param asset perilune.Asset
---@return perilune.AssetPart[]
function Demand:parts_of(asset)
  local use = use_of(self, asset)
  use.parts = use.parts or parts.split(asset, self.part_size)
  return use.parts
end

local function score_font(self, use)
  for _, part in ipairs(self:parts_of(use.asset)) do
    local saved = 0
    for code, bytes in pairs(use.saved_by_code) do
      if not part.codes or part.codes:byte(code + 1) ~= 0 then saved = saved + bytes end
    end
    local score = saved / #part.bytes
    local needs_only_one_use = self.eager or part.is_basic
    if score >= COMPANION_SHARE or needs_only_one_use and saved > 0 then self.scores[part] = score end
  end
end

local function choose_picture(self, use)
  if not self.eager and use.saved < WORTHWHILE_SHARE * #use.asset.bytes then return end
  if not use.chosen then
    local count = self.pictures_in[use.place] or 0
    if count == MOST_PICTURES_IN_A_PLACE then return end
    self.pictures_in[use.place] = count + 1
    use.chosen = true
  end
  for _, part in ipairs(self:parts_of(use.asset)) do self.scores[part] = WORTHWHILE_SHARE end
end

--- Notes that a letter or a picture of this asset is being drawn directly.
---@param asset perilune.Asset
---@param saving perilune.Saving
---@param now number
function Demand:note(asset, saving, now)
  local use = use_of(self, asset)
  if asset.kind == "font" then
    use.saved_by_code[saving.code] = (use.saved_by_code[saving.code] or 0) + saving.bytes
    self.unscored[asset.key] = use
    return
  end
  use.saved = use.saved + saving.bytes
  use.place = saving.x .. " " .. saving.y
  if self.eager or use.drawn_at then choose_picture(self, use) end
  use.drawn_at = now
end

--- Notes that this asset is still on the screen.
---@param asset perilune.Asset
---@param now number
function Demand:note_still_shown(asset, now)
  local use = use_of(self, asset)
  if not use.drawn_at or self.pictures_in[use.place] then return end
  if now - use.drawn_at >= STAY_MS then choose_picture(self, use) end
end

--- The files to store, those that save most first. None until one of them is worth a batch. The commonest
--- letters go before all else, since a screen that opens meanwhile is likely to be full of them.
---@param is_settled fun(part: perilune.AssetPart): boolean whether it is stored, or cannot be
---@return perilune.AssetPart[]
function Demand:wanted(is_settled)
  for _, use in pairs(self.unscored) do score_font(self, use) end
  self.unscored = {}
  local list, scores, best = {}, self.scores, 0
  for part in pairs(scores) do
    if is_settled(part) then
      scores[part] = nil
    else
      table.insert(list, part)
      best = math.max(best, scores[part])
    end
  end
  table.sort(list, function(a, b)
    local is_a_basic, is_b_basic = a.is_basic or false, b.is_basic or false
    if is_a_basic ~= is_b_basic then return is_a_basic end
    if scores[a] ~= scores[b] then return scores[a] > scores[b] end
    return a.bytes < b.bytes -- any fixed order, so that runs are repeatable
  end)
  local is_due = self.eager or best >= WORTHWHILE_SHARE
  return is_due and list or {}
end

return demand
