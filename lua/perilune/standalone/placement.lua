-- Gives a compiled app's files ids that are free on one display, and changes its scripts to match.
local checksum = require("perilune.display.storage.manifest").checksum
local manifest_files = require "perilune.display.storage.manifest_files"
local models = require "perilune.core.model"

local placement = {}

--- The arguments that name files, by command and position.
local REFERENCES = {
  set_font = { "font" },
  draw_bitmap = { "bitmap" },
  draw_partial_bitmap = { "bitmap" },
  init_scrolling_label = { [8] = "font" },
  set_scripted_key = { [4] = "script", [5] = "script" },
  set_scripted_button = { [7] = "script", [8] = "script" },
  display_animation = { [2] = "animation" },
}

-- In firmware 8.4 one number names both an animation on the screen and its file.
local SHARED_NUMBERS = { display_animation = { "animation" }, start_stop_animation = { "animation" } }
local HIGHEST_SHARED_NUMBER = 15

-- The ids above these are kept for the manifest, or do not fit in the commands of older firmware.
local HIGHEST_ID, HIGHEST_FONT_ID = models.HIGHEST_FILE_ID - manifest_files.IDS, 255
local LOWEST_IDS = { script = 1, font = 3, bitmap = 2, animation = 0 }

---@param kind string
---@param id integer
---@return string
function placement.name(kind, id) return kind .. " " .. id end

local function relocate(model, bytes, new_id)
  local parts, items, rest = {}, model:decode(bytes)
  for index, item in ipairs(items) do
    local references = model.firmware == "8.4" and SHARED_NUMBERS[item.name] or REFERENCES[item.name]
    for position, kind in pairs(references or {}) do item[position] = new_id(kind, item[position]) end
    parts[index] = references and model:encode(item.name, table.unpack(item)) or item.bytes
  end
  return table.concat(parts) .. bytes:sub(rest)
end

--- A file that the scripts name but the app does not have, if there is one.
---@param compiled perilune.Compiled
---@return string?
function placement.unlisted(compiled)
  local listed, missing = {}, nil
  for _, file in ipairs(compiled.files) do listed[placement.name(file.kind, file.id)] = true end
  local function check(kind, id)
    local name = placement.name(kind, id)
    if not (missing or listed[name]) then missing = name end
    return id
  end
  for _, file in ipairs(compiled.files) do
    local is_valid = file.kind ~= "script" or pcall(relocate, compiled.model, file.bytes, check)
    if not is_valid then return "a valid " .. placement.name(file.kind, file.id) end
  end
  return missing
end

local function highest_id(model, kind)
  if kind == "script" then return math.min(HIGHEST_ID, model.quirks.highest_script_id) end
  if kind == "animation" and model.firmware == "8.4" then return HIGHEST_SHARED_NUMBER end
  return kind == "font" and HIGHEST_FONT_ID or HIGHEST_ID
end

--- Fonts and pictures that the display has already stay where they are.
local function keep_in_place(compiled, present, ids, taken)
  for _, file in ipairs(compiled.files) do
    local sum = file.kind ~= "script" and checksum(file.bytes)
    for _, other in ipairs(sum and present or {}) do
      local name = placement.name(other.kind, other.id)
      if other.kind == file.kind and other.checksum == sum and not taken[name] then
        ids[placement.name(file.kind, file.id)] = other.id
        taken[name] = true
        break
      end
    end
  end
end

--- The app as it must be on this display. Ids come from the top, away from those that people
--- choose, and in a fixed order, so that a small change to the app changes few files.
---@param compiled perilune.Compiled
---@param model perilune.Model the display's
---@param present perilune.SurveyedFile[] what an earlier deploy left there
---@param is_free fun(kind: string, id: integer): boolean the ids of `present` count as free
---@return perilune.Compiled?
---@return string? message
function placement.place(compiled, model, present, is_free)
  local ids = { [placement.name("script", 0)] = 0 }
  local taken = {}
  local next_ids = {}
  keep_in_place(compiled, present, ids, taken)
  for _, file in ipairs(compiled.files) do
    local kind, name = file.kind, placement.name(file.kind, file.id)
    if not ids[name] then
      local id = next_ids[kind] or highest_id(model, kind)
      while id >= LOWEST_IDS[kind] and (taken[placement.name(kind, id)] or not is_free(kind, id)) do
        id = id - 1
      end
      if id < LOWEST_IDS[kind] then
        return nil, ("the display has too few free %s ids up to %d; remove some with perilune fs rm")
          :format(kind, highest_id(model, kind))
      end
      ids[name] = id
      next_ids[kind] = id - 1
    end
  end

  local function new_id(kind, id) return ids[placement.name(kind, id)] end
  local files = {}
  for index, file in ipairs(compiled.files) do
    local bytes = file.kind == "script" and relocate(model, file.bytes, new_id) or file.bytes
    files[index] = { kind = file.kind, id = new_id(file.kind, file.id), bytes = bytes }
  end
  return {
    name = compiled.name, model = model, files = files, stop = new_id("script", compiled.stop),
    keys = compiled.keys,
  }
end

return placement
