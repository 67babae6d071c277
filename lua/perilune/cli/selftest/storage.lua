-- Experiments on a display's files and scripts.
local closing = require "perilune.util.closing"
local graphics = require "perilune.graphics"
local models = require "perilune.core.model"
local rigs = require "perilune.cli.selftest.rig"
local samples = require "perilune.cli.selftest.samples"

local need = rigs.need

local HIGHEST_ID = models.HIGHEST_FILE_ID
local USUAL_HIGHEST_SCRIPT = 255
local LAST_SLOT = 15
local MARK = { "draw_filled_rectangle", 255, 3, 5, 20, 11 }

local function upload_overwrites(rig)
  local id = rig:free_id("bitmap")
  local larger = samples.picture(16, 16)
  rig:lend("bitmap", samples.picture(8, 8), id)
  rig.display:upload_bitmap(id, larger)
  return rig:sizes("bitmap")[id] == #larger
end

--- The first of no and yes with which, as the link's value for `quirk`, `works` holds.
local function try_both(rig, quirk, works)
  if works() then return false end
  rig:connect { [quirk] = true }
  return works() or rigs.give_up("the transfer failed both ways")
end

local function download_confirms(rig)
  local bytes = samples.picture(29, 19)
  local id = rig:lend("bitmap", bytes)
  return try_both(rig, "download_confirms", function()
    return rig.display:download_file("bitmap", id) == bytes
  end)
end

-- Legacy XModem moves only whole filesystems, so the display is sent the one that it has.
local function xmodem_counts_down(rig)
  need(rig:ask("The next test writes a copy of all the display's files over them, which a power cut "
    .. "would damage. Go ahead?"), "it would rewrite the display's files")
  local image = need(rig.display:download_filesystem())
  need(rig.display:download_filesystem() == image, "the files read differently each time")
  local _ <close> = closing(function()
    if rig.display:download_filesystem() ~= image then need(rig.display:upload_filesystem(image)) end
  end)
  return try_both(rig, "xmodem_counts_down", function()
    return rig.display:xmodem_upload_filesystem(image)
  end)
end

local function draws_mark(rig, script)
  local marked = graphics.canvas(rig.model.width, rig.model.height)
  marked:fill(3, 5, 18, 7)
  rig:send { { "clear_screen" }, { "run_script", script } }
  return rig:screen() == marked
end

local function marking_script(rig)
  local id = rig:lend("script", rig:encode { MARK })
  need(draws_mark(rig, id), "no script ran at all")
  return id
end

local function nested_scripts(rig)
  return draws_mark(rig, rig:lend("script", rig:encode { { "run_script", marking_script(rig) } }))
end

-- Firmware that keeps only an id's low byte would take a multiple of 256 for script 0.
local function nearest_free(taken, wanted, runs, fails)
  for distance = 0, fails - runs do
    for _, id in ipairs { wanted + distance, wanted - distance } do
      if id > runs and id < fails and id % 256 ~= 0 and not taken[id] then return id end
    end
  end
end

-- Each try wears the flash, so the likely answers come before the search by halves.
local function highest_script_id(rig)
  local runs = marking_script(rig)
  local fails = HIGHEST_ID + 1
  local taken = rig:sizes("script")
  local likely = { USUAL_HIGHEST_SCRIPT, USUAL_HIGHEST_SCRIPT + 2, HIGHEST_ID }
  while true do
    local id = nearest_free(taken, table.remove(likely, 1) or (runs + fails) // 2, runs, fails)
    if not id then break end
    if draws_mark(rig, rig:lend("script", rig:encode { MARK }, id)) then runs = id else fails = id end
  end
  -- If the usual limit could not be tried because its id is taken, it is still the likeliest.
  if runs < USUAL_HIGHEST_SCRIPT and fails > USUAL_HIGHEST_SCRIPT then return USUAL_HIGHEST_SCRIPT end
  return runs
end

-- Firmware 8.4 takes one number, at most 15, for both the slot and the file.
local function animation_big_endian(rig)
  local frames = { { canvas = graphics.from_bitmap(samples.picture(16, 8)) } }
  local wanted = graphics.canvas(rig.model.width, rig.model.height)
  wanted:blit(frames[1].canvas, 0, 0)
  for _, big_endian in ipairs { false, true } do
    local id = rig:lend("animation", graphics.encode_animation(frames, { big_endian = big_endian }))
    need(id <= LAST_SLOT, "the display has no free animation id that is low enough")
    local show = { "display_animation", id, id, 0, 0 }
    if rig.model.firmware == "8.4" then table.remove(show, 2) end
    rig:send { { "clear_screen" }, show }
    if rig:screen() == wanted then return big_endian end
  end
  return rigs.give_up("an animation did not show in either order")
end

local function is_legacy(model) return model.legacy end

local function is_modern(model) return model.kind == "graphic" and not model.legacy end

---@type perilune.Experiment[]
return {
  { quirk = "upload_overwrites", needs = "upload_bitmap", run = upload_overwrites },
  { quirk = "download_confirms", needs = is_modern, run = download_confirms },
  { quirk = "xmodem_counts_down", needs = is_legacy, run = xmodem_counts_down },
  { quirk = "nested_scripts", needs = "run_script", run = nested_scripts },
  { quirk = "highest_script_id", needs = "run_script", run = highest_script_id },
  { quirk = "animation_big_endian", needs = "display_animation", run = animation_big_endian },
}
