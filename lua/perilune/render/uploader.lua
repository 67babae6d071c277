-- Stores the files that are worth storing, and gives up on a display that cannot take them.
local serial_line = require "perilune.util.serial_line"

local uploader = {}

-- A frame that answers input may have to wait for one transfer, so none takes longer than this. The
-- rest of a second is enough to draw a third of the largest screen as a bitmap.
local LONGEST_TRANSFER_MS = 400

-- XModem frames each block and waits for its acknowledgement. In an upload by echo, each byte is sent,
-- echoed and confirmed.
local XMODEM_BLOCK, XMODEM_BLOCK_ON_THE_WIRE, ECHOED_BYTE_ON_THE_WIRE = 128, 138, 3

-- The command that begins an upload, and the answers before and after it.
local OVERHEAD_ON_THE_WIRE = 16

-- Enough for two transfers, which the link tries three times each.
local MOST_BROKEN_TRANSFERS = 6

---@class perilune.Uploader
---@field private display perilune.Display
---@field private options perilune.PainterOptions
---@field private broken_transfers integer in a row
local Uploader = {}
Uploader.__index = Uploader

---@param display perilune.Display
---@param options perilune.PainterOptions
---@return perilune.Uploader
function uploader.new(display, options)
  return setmetatable({ display = display, options = options, broken_transfers = 0 }, Uploader)
end

--- The milliseconds that uploading a file of this size takes.
---@param size integer
---@return number
function Uploader:time_for(size)
  local on_the_wire = size * ECHOED_BYTE_ON_THE_WIRE
  if self.display.model:has("xmodem_upload_file") then
    on_the_wire = math.ceil(size / XMODEM_BLOCK) * XMODEM_BLOCK_ON_THE_WIRE
  end
  return serial_line.time(OVERHEAD_ON_THE_WIRE + on_the_wire, self.display.link.baud)
end

--- The size of the largest file that is quick enough to upload.
---@return integer
function Uploader:part_size()
  local unit = self.display.model:has("xmodem_upload_file") and XMODEM_BLOCK or 1
  local overhead = self:time_for(0)
  local units = math.floor((LONGEST_TRANSFER_MS - overhead) / (self:time_for(unit) - overhead))
  return math.max(XMODEM_BLOCK, units * unit)
end

local function report(self, problem)
  local on_notice = self.options.on_notice
  if on_notice then on_notice("drawing without the display's storage, which is slower: " .. problem) end
end

--- Stores what is wanted. Waits for the display.
---@param cache perilune.AssetCache
---@param demand perilune.Demand
---@param is_current fun(): boolean false once the display has restarted, or the painter has closed
---@param files? table as for `store.open`
function Uploader:run(cache, demand, is_current, files)
  local on_progress = self.options.on_progress
  local ok, problem = cache:upload {
    wanted = function() return demand:wanted(function(part) return cache:is_settled(part) end) end,
    files = files,
    on_progress = function(sent, total)
      if on_progress then on_progress(sent, total) end
      return not is_current()
    end,
  }
  if not is_current() then return end
  self.broken_transfers = 0
  if not ok and self.display.connected then report(self, problem) end
end

--- A transfer that breaks makes the link start over, after which the same transfer would be tried again.
---@param cache perilune.AssetCache the new one
---@param during_transfer boolean
function Uploader:note_restart(cache, during_transfer)
  self.broken_transfers = during_transfer and self.broken_transfers + 1 or 0
  if self.broken_transfers >= MOST_BROKEN_TRANSFERS then cache:give_up() end
  if self.broken_transfers == MOST_BROKEN_TRANSFERS then
    report(self, "every transfer is damaged or cut short; check the cable")
  end
end

return uploader
