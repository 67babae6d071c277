-- Compares a panel with a saved picture or with text art.
local file = require "perilune.util.file"
local graphics = require "perilune.graphics"
local picture = require "perilune.emulator.picture"

local golden = {}

--- PNG files are compared by their pixels, since encoders differ.
local function same(expected, actual, path)
  if expected == actual then return true end
  if not path:lower():find("%.png$") then return false end
  for _, threshold in ipairs { 64, 128, 192 } do
    local old = graphics.load_image(expected, { threshold = threshold })
    local new = graphics.load_image(actual, { threshold = threshold })
    if not (old and old[1].canvas == new[1].canvas) then return false end
  end
  return true
end

---@param panel perilune.Panel
---@param path string
---@return string? problem
function golden.picture_problem(panel, path)
  local format, message = picture.format(path)
  if not format then return message end
  assert(file.make_folder(file.folder(path)))
  local actual_path = path:gsub("%.%w+$", ".actual%0")
  assert(panel:save(actual_path))
  local expected = file.read(path)
  if expected and same(expected, assert(file.read(actual_path)), path) then
    assert(os.remove(actual_path))
  elseif os.getenv("PERILUNE_UPDATE") == "1" then
    assert(os.rename(actual_path, path))
  else
    local problem = expected and "differs from" or "has no picture yet at"
    return ("the screen %s %s; look at %s, and if it is right run again with PERILUNE_UPDATE=1"):format(
      problem, path, actual_path)
  end
end

---@param panel perilune.Panel
---@param art string
---@param x integer
---@param y integer
---@return string? problem
function golden.art_problem(panel, art, x, y)
  local expected = graphics.from_art(art)
  if expected:size() == 0 then return "the art is empty" end
  local actual = panel:art(x, y, expected:size())
  if actual == expected:art() then return nil end
  return ("at %d, %d the screen shows\n%s\nand not\n%s"):format(x, y, actual, expected:art())
end

return golden
