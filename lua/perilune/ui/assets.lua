-- An app's fonts and images: read once, relative to the app, with errors that name the Lua line.
local graphics = require "perilune.graphics"
local origin = require "perilune.util.origin"
local properties = require "perilune.ui.properties"

local assets = {}

-- An app that keeps showing new files or sizes must not keep using more memory.
local MOST_KEPT = 256

---@class perilune.FontFile
---@field path string
---@field size? number

--- A font from a TTF, OTF, BDF, PCF or device font file; `size` is in pixels.
---@type fun(path: string, size?: number): perilune.FontFile
assets.font = origin.traced(function(where, path, size)
  local problem = properties.mismatch("the path", "string", path)
    or (size and properties.mismatch("the size", "size", size))
  if problem then origin.raise(where, "ui.font: %s", problem) end
  return { is_font = true, path = path, size = size and math.floor(size), where = where }
end)

---@class perilune.Assets
---@field private read fun(path: string): string?, string?
local Assets = {}
Assets.__index = Assets

---@param read fun(path: string): string?, string? reads a file named as the app names it
---@return perilune.Assets
function assets.new(read) return setmetatable({ read = read, kept = {}, count = 0 }, Assets) end

--- The cached value for this key. If there is none, `make` is called for it.
---@generic T
---@param key string
---@param make fun(): T
---@return T
function Assets:cached(key, make)
  local value = self.kept[key]
  if value then return value end
  value = make()
  if self.count == MOST_KEPT then self.kept, self.count = {}, 0 end
  self.kept[key] = value
  self.count = self.count + 1
  return value
end

--- Empties the cache, so that every file is read again.
--- Returns a function that puts the old cache back.
---@return function
function Assets:forget()
  local kept, count = self.kept, self.count
  self.kept, self.count = {}, 0
  return function() self.kept, self.count = kept, count end
end

function Assets:decode(where, path, decoder, how)
  local bytes, message = self.read(path)
  if not bytes then origin.raise(where, "%s", message) end
  local ok, asset, problem = pcall(decoder, bytes, how)
  if ok and asset then return asset end
  if not ok then problem = asset:gsub("^.-%.lua:%d+: ", "") end
  origin.raise(where, "%s: %s", path, problem)
end

--- A font file at a size.
---@param file perilune.FontFile
---@param size? integer
---@return perilune.Font
function Assets:font_file(file, size)
  return self:cached(("font %s %s"):format(size, file.path), function()
    return self:decode(file.where, file.path, graphics.load_font, size)
  end)
end

--- The font that a name or a file stands for.
---@param theme perilune.Theme
---@param font? string|perilune.FontFile
---@return perilune.Font
function Assets:font(theme, font)
  if type(font) == "table" and not theme.cells then return self:font_file(font, font.size) end
  return theme.fonts[font or "normal"] or theme.fonts.normal
end

--- The frames of an image file.
---@param where? perilune.Origin
---@param path string
---@param how perilune.ImageOptions
---@return perilune.ImageFrame[]
function Assets:image(where, path, how)
  local key = ("image %s %s %s %s %s %s "):format(
    how.w, how.h, how.fit, how.threshold, how.dither, how.invert)
  return self:cached(key .. path, function()
    return self:decode(where, path, graphics.load_image, how)
  end)
end

return assets
