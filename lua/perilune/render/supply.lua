-- Supplies the planner with the fonts and pictures that the display holds. Those that it lacks are
-- drawn directly, and stored in the background if that will save bytes. Stored ones are audited.
local asset_cache = require "perilune.display.storage.asset_cache"
local background = require "perilune.render.background"
local demand = require "perilune.display.storage.demand"
local first_look = require "perilune.render.first_look"
local holdings = require "perilune.display.storage.holdings"
local uploader = require "perilune.render.uploader"

local supply = {}

local AUDIT_INTERVAL_MS = 600000

-- Choosing what to store takes some computing, so it waits until the frame has gone.
local CHOOSE_AFTER_MS = 250

---@alias perilune.StoredFile { kind: "font"|"bitmap", id: integer, bytes: string }

--- A function that runs before the first frame, and may wait. If it does not call `read_store`, the
--- directory is read after that frame. `read_store` returns nil if the display's files cannot be read, and
--- false if the display restarted or the painter closed meanwhile.
---@alias perilune.BeforeDrawing fun(read_store: fun(): perilune.Store|false|nil)

---@class perilune.Supply
---@field private display perilune.Display
---@field private turns perilune.Turns
---@field private at_once boolean?
---@field private app_source (fun(): string)?
---@field private on_loss fun()
---@field private background perilune.Background
---@field private uploader perilune.Uploader
---@field private cache perilune.AssetCache for the display as it is since its last restart
---@field private demand perilune.Demand
---@field private assets perilune.Asset[] those of the frame that is shown
---@field private latest { picture: perilune.Frame, planner: perilune.Planner }? as last prepared
---@field private first_look perilune.FirstLook for the same cache
---@field private before_drawing perilune.BeforeDrawing
---@field private has_begun boolean? whether that has been called since the last restart
---@field private is_storing_at_once boolean?
---@field private next_audit number
---@field private audits integer
---@field private is_first_frame boolean whether there may be leftovers, or a manifest to check
---@field private cancel_choosing function?
---@field private closed boolean?
local Supply = {}
Supply.__index = Supply

---@param display perilune.Display
---@param turns perilune.Turns
---@param options perilune.PainterOptions
---@param on_loss fun() called when frames have relied on a file that is missing or damaged
---@return perilune.Supply
function supply.new(display, turns, options, on_loss)
  return setmetatable({
    display = display, turns = turns, at_once = options.store_at_once, app_source = options.app_source,
    on_loss = on_loss, before_drawing = function(read) read() end,
    background = background.new(display.clock, turns), uploader = uploader.new(display, options),
    audits = 0,
  }, Supply)
end

local function is_open(self) return self.display.connected and not self.closed end

local function is_frame_waiting(self) return self.is_storing_at_once or self.first_look.is_reading end

--- Downloads can be given up without harm, unlike uploads.
local function stop_transfers(self)
  self.background:stop()
  if self.background:is_downloading() then self.display.link:abandon_transfer() end
end

--- Says that the display has started, restarted or come back. It may be another one.
---@param same_model boolean
function Supply:start_over(same_model)
  local display = self.display
  local was_transferring = self.first_look ~= nil and (is_frame_waiting(self) or self:is_transferring())
  stop_transfers(self)
  local part_size = self.uploader:part_size()
  local options = {
    largest = part_size, app_source = self.app_source,
    time_since_input = function() return self.turns:time_since_input() end,
  }
  self.cache = asset_cache.new(display, options, same_model and self.cache or nil)
  self.first_look = first_look.new(display, self.cache)
  self.has_begun = false
  self.uploader:note_restart(self.cache, was_transferring)
  if not same_model or part_size ~= self.demand.part_size then
    self.demand = demand.new(part_size, self.at_once)
  end
  self.assets = {}
  self.latest = nil
  self.is_first_frame = self.display.model.storage > 0
  self.next_audit = display.clock:now() + AUDIT_INTERVAL_MS
end

--- As `Painter:before_drawing`.
---@param fn perilune.BeforeDrawing
function Supply:call_before_drawing(fn)
  self.before_drawing = fn
  self.has_begun = false
end

local function read_store(self, look)
  local function is_current() return self.first_look == look and is_open(self) end
  if not is_current() then return false end
  local store = look:list(self.at_once and "now" or "if deployed")
  return is_current() and store
end

--- Does what comes before the first frame, once after each restart. The caller has the wire, and waits.
function Supply:begin()
  while not self.has_begun and is_open(self) do
    local look = self.first_look
    self.has_begun = true
    self.before_drawing(function() return read_store(self, look) end)
  end
end

local function files_of(self, asset) return holdings.of(asset, self.cache, self.demand) end

local function shown_files(self)
  local list = {}
  for _, asset in ipairs(self.assets) do
    local found = files_of(self, asset)
    table.move(found, 1, #found, #list + 1, list)
  end
  return list
end

--- The stored files that the frame on the screen may be drawn with.
---@return perilune.StoredFile[]
function Supply:stored_files()
  local list = {}
  for index, file in ipairs(shown_files(self)) do
    list[index] = { kind = file.kind, id = self.cache:id_of(file), bytes = file.bytes }
  end
  return list
end

--- Tells the planner of those files.
---@param planner perilune.Planner
function Supply:provide(planner)
  planner:forget_assets()
  for _, file in ipairs(shown_files(self)) do planner:provide(file, self.cache:id_of(file)) end
end

--- Until the manifest is read, the display may hold any of the assets in another form.
local function note_savings(self, savings)
  if self.cache.failed or not self.first_look:is_over() or not savings[1] then return end
  local missing, now = {}, self.display.clock:now()
  for _, asset in ipairs(self.assets) do
    if not select(2, files_of(self, asset)) then missing[asset.key] = asset end
  end
  for _, saving in ipairs(savings) do
    if missing[saving.key] then self.demand:note(missing[saving.key], saving, now) end
  end
end

--- For a frame that was drawn before the display's files were known.
local function note_latest_frame(self)
  local latest = self.latest
  if not latest then return end
  self:provide(latest.planner)
  note_savings(self, latest.planner:savings(latest.picture, true))
end

local function needs_upload(self)
  local cache = self.cache
  if not is_open(self) then return false end
  return self.demand:wanted(function(part) return cache:is_settled(part) end)[1] or cache:has_leftovers()
end

local function upload(self, files)
  local cache = self.cache
  self.uploader:run(cache, self.demand, function() return self.cache == cache and not self.closed end, files)
end

--- An audit reads back one of the frame's assets, another each time. If the manifest was only
--- remembered, it reads just that.
local function audit(self, files)
  local to_read = {}
  if self.assets[1] and not self.cache.recalled then
    self.audits = self.audits + 1
    to_read = files_of(self, self.assets[self.audits % #self.assets + 1])
  end
  self.next_audit = self.display.clock:now() + AUDIT_INTERVAL_MS
  local was_unread = self.cache.unread
  self.cache:audit(to_read, files)
  if was_unread then note_latest_frame(self) end
end

local function next_job(self)
  if is_frame_waiting(self) or not self.first_look.has_listed or not is_open(self) then return nil end
  local is_manifest_unsure = self.cache.recalled or self.cache.unread
  if is_manifest_unsure or self.display.clock:now() >= self.next_audit then return audit end
  if not self.at_once and needs_upload(self) then return upload end
end

local function start_next_job(self)
  local job = not self.background.busy and next_job(self)
  if not job then return end
  self.background:start(function(files) job(self, files) end, function()
    if self.cache:take_loss() and not self.closed then self.on_loss() end
    start_next_job(self)
  end)
end

--- Reads the directory if the first frame has gone without it. That is best done before the user can
--- answer that frame. The caller has the wire, and waits.
function Supply:catch_up()
  if not self.has_begun or self.first_look.has_listed or not is_open(self) then return end
  self.first_look:list("later")
  note_latest_frame(self)
  start_next_job(self)
end

--- Readies the planner for a frame, and notes what the display lacks for it. With `store_at_once` it
--- also waits while that is stored. The caller has the wire.
---@param picture perilune.Frame
---@param planner perilune.Planner
function Supply:prepare(picture, planner)
  self.assets = picture:assets()
  self.latest = { picture = picture, planner = planner }
  if self.assets[1] then self.first_look:read_manifest_for(picture, planner) end
  self:provide(planner)
  local savings = self.assets[1] and planner:savings(picture) or {}
  note_savings(self, savings)
  if self.at_once and not self.background.busy and needs_upload(self) then
    self.is_storing_at_once = true
    upload(self)
    self.is_storing_at_once = false
    self:provide(planner)
  end
  if self.cancel_choosing or self.closed or not (savings[1] or self.is_first_frame) then return end
  self.is_first_frame = false
  self.cancel_choosing = self.display.clock:after(CHOOSE_AFTER_MS, function()
    self.cancel_choosing = nil
    start_next_job(self)
  end)
end

--- Notes that the slow refresh has drawn a whole frame again.
---@param picture perilune.Frame
---@param planner perilune.Planner
function Supply:note_repeat(picture, planner)
  note_savings(self, planner:savings(picture, true))
  start_next_job(self)
end

--- Says that something else has sent commands, which may have changed the files.
function Supply:doubt_files() self.cache:doubt_directory() end

--- Call it every few seconds while a frame is shown.
function Supply:tick()
  local now = self.display.clock:now()
  for _, asset in ipairs(self.assets) do self.demand:note_still_shown(asset, now) end
  start_next_job(self)
end

--- Whether files are being stored or checked, or are waiting for their turn.
---@return boolean
function Supply:is_busy()
  return self.background.busy or is_frame_waiting(self) or self.cancel_choosing ~= nil
end

--- Whether a transfer has the wire now, and so holds input up.
---@return boolean
function Supply:is_transferring() return self.background.operation ~= nil end

---@return boolean
function Supply:is_uploading() return self.background.size ~= nil end

--- Starts no further transfer.
---@return number ms how much longer the upload that is running should take
function Supply:close()
  self.closed = true
  if self.cancel_choosing then self.cancel_choosing() end
  stop_transfers(self)
  if self.first_look.is_reading and not self.at_once then self.display.link:abandon_transfer() end
  local running = self.background
  if not running.size then return 0 end
  return math.max(0, running.began + self.uploader:time_for(running.size) - self.display.clock:now())
end

--- Evicts the large files that there was no time for while the app ran. Call it after `close`.
function Supply:make_postponed_room()
  if self.display.connected then self.cache:make_postponed_room() end
end

return supply
