-- A deployed app leaves the id of its stop script in the scratchpad. A host can then take over without
-- reading the directory and the manifest, which takes seconds for a large app.
local files = require "perilune.display.storage.files"
local fnv = require "perilune.util.fnv"
local models = require "perilune.core.model"

local marker = {}

local FORMAT, SIGNATURE = "<c4I2i8", "Peri"
local SIZE = FORMAT:packsize()

-- The scratchpad's last byte belongs to the link.
local ADDRESS = 255 - SIZE

--- Makes an app's script 0 write the marker.
---@param app perilune.Compiled with the ids that it has on the display; its files are changed
function marker.add(app)
  local scripts = {}
  for _, file in ipairs(app.files) do
    if file.kind == "script" then scripts[file.id] = file end
  end
  local text = FORMAT:pack(SIGNATURE, app.stop, fnv.sum64(scripts[app.stop].bytes))
  scripts[0].bytes = scripts[0].bytes .. app.model:encode("write_scratchpad", ADDRESS, text)
end

--- The command that erases the marker.
---@param model perilune.Model
---@return string
function marker.erase(model) return model:encode("write_scratchpad", ADDRESS, ("\0"):rep(SIZE)) end

--- The id of the script that stops the deployed app, if that has left a marker. The files may have
--- changed since, so the script is read and checked. Waits for the display.
---@param display perilune.Display
---@return integer?
function marker.read(display)
  if not (display.model:has("run_script") and display.link:is_answered()) then return nil end
  local text = display:read_scratchpad(ADDRESS, SIZE)
  if not text then return nil end
  local signature, id, checksum = FORMAT:unpack(text)
  if signature ~= SIGNATURE or id > models.HIGHEST_FILE_ID then return nil end
  local script = files.get(display, "script", id)
  return script and fnv.sum64(script) == checksum and id or nil
end

return marker
