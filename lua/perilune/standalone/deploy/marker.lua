-- A deployed app leaves the id of its stop script in the scratchpad. A host can then take over without
-- reading the directory and the manifest, which takes seconds for a large app.
local marker = {}

local FORMAT, SIGNATURE = "<c4I2", "Peri"
local SIZE = FORMAT:packsize()

-- The scratchpad's last byte belongs to the link.
local ADDRESS = 255 - SIZE

--- Makes an app's script 0 write the marker.
---@param app perilune.Compiled with the ids that it has on the display; its files are changed
function marker.add(app)
  local command = app.model:encode("write_scratchpad", ADDRESS, FORMAT:pack(SIGNATURE, app.stop))
  for _, file in ipairs(app.files) do
    if file.kind == "script" and file.id == 0 then file.bytes = file.bytes .. command end
  end
end

--- The command that erases the marker.
---@param model perilune.Model
---@return string
function marker.erase(model) return model:encode("write_scratchpad", ADDRESS, ("\0"):rep(SIZE)) end

--- The id of the script that stops the deployed app, if that has left a marker. Waits for the display.
---@param display perilune.Display
---@return integer?
function marker.read(display)
  if not (display.model:has("run_script") and display.link:is_answered()) then return nil end
  local bytes = display:read_scratchpad(ADDRESS, SIZE)
  if not bytes then return nil end
  local signature, id = FORMAT:unpack(bytes)
  return signature == SIGNATURE and id or nil
end

return marker
