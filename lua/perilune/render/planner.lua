-- Turns frames into the fewest bytes that draw them exactly. docs/drawing.md says how.
local core = require "perilune.core.planner"

local planner = {}

--- About how many bytes a letter or a picture would save if its asset were stored.
---@class perilune.Saving
---@field key string the asset's
---@field bytes integer
---@field x integer
---@field y integer
---@field code integer a letter's, in the asset's font

--- It keeps a shadow of the display, so each plan must reach the display, in order.
--- `plan_piece` may leave parts of large bitmaps to the next plan, and says whether it finished.
--- `refresh` gives about `limit` bytes that repeat the next part of the frame without flicker, and
--- whether that ended a round; a whole round restores a display that lost power unnoticed.
---@class perilune.Planner
---@field plan fun(self, frame: perilune.Frame): string the first also sets the modes and clears
---@field plan_piece fun(self, frame: perilune.Frame): string, boolean
---@field refresh fun(self, frame: perilune.Frame, limit: integer?): string, boolean with no limit, to the end
---@field forget fun(self) the screen and the modes are unknown again
---@field forget_modes fun(self) only the modes, the font and the cursor are
---@field provide fun(self, file: perilune.Asset, id: integer) the display holds it under this id
---@field forget_assets fun(self) undoes every `provide`
---@field savings fun(self, frame: perilune.Frame, from_blank: boolean?): perilune.Saving[] in its plan
---@field copy fun(self): perilune.Planner

---@param model perilune.Model
---@return perilune.Planner
function planner.new(model) return core.new(model.unrotated or model) end

--- One script that yields `frame` from any of `predecessors`, each as such a script left it. With
--- no predecessors it sets the modes and clears first. It relies on no earlier font or cursor.
---@param model perilune.Model a graphic one
---@param predecessors perilune.Frame[]?
---@param frame perilune.Frame
---@param store fun(kind: "font"|"bitmap", bytes: string): integer gives the id a file will have
---@return string
function planner.script(model, predecessors, frame, store)
  local bytes, requests = core.script(model.unrotated or model, predecessors, frame)
  local parts, done = {}, 0
  for _, request in ipairs(requests) do
    local asset = assert(request.asset, "a font is too large for the display; use a smaller size")
    local id = store(asset.kind, asset.bytes)
    parts[#parts + 1] = bytes:sub(done + 1, request.at)
    parts[#parts + 1] = asset.kind == "font" and model:encode("set_font", id)
      or model:encode("draw_bitmap", id, request.x, request.y)
    done = request.at
  end
  return table.concat(parts) .. bytes:sub(done + 1)
end

return planner
