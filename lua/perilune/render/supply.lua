-- Supplies the planner with the fonts and pictures that the display holds. Those that it lacks are
-- drawn directly, and stored in the background if that will save bytes. Stored ones are audited.
local asset_cache = require "perilune.display.storage.asset_cache"
local background = require "perilune.render.background"
local demand = require "perilune.display.storage.demand"
local parts = require "perilune.display.storage.parts"
local serial_line = require "perilune.util.serial_line"
local uploader = require "perilune.render.uploader"

local supply = {}

local AUDIT_INTERVAL_MS = 600000

-- The first screen should be right within this time. The rest of a second is for the start-up.
local FIRST_SCREEN_MS = 950

-- Any frame may wait this long for the manifest, since reading it makes the following frames quicker.
local BRIEF_WAIT_MS = 250

-- Choosing what to store takes some computing, so it waits until the frame has gone.
local CHOOSE_AFTER_MS = 250

---@alias perilune.StoredFile { kind: "font"|"bitmap", id: integer, bytes: string }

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
---@field private released table<perilune.Asset, perilune.AssetPart|false>
---@field private assets perilune.Asset[] those of the frame that is shown
---@field private looked_at perilune.AssetCache?
---@field private looking_ms number? how long it took to read the directory
---@field private on_look fun(store: perilune.Store?)?
---@field private blocking boolean? whether a frame is waiting for the display's files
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
    on_loss = on_loss,
    background = background.new(display.clock, turns), uploader = uploader.new(display, options),
    released = setmetatable({}, { __mode = "k" }), audits = 0,
  }, Supply)
end

--- Downloads can be given up without harm, unlike uploads.
local function stop_transfers(self)
  self.background:stop()
  local operation = self.background.operation
  if operation == "get" or operation == "get_sized" then self.display.link:abandon_transfer() end
end

--- Says that the display has started, restarted or come back. It may be another one.
---@param same_model boolean
function Supply:start_over(same_model)
  local display = self.display
  stop_transfers(self)
  local part_size = self.uploader:part_size()
  local options = {
    largest = part_size, app_source = self.app_source,
    time_since_input = function() return self.turns:time_since_input() end,
  }
  self.cache = asset_cache.new(display, options, same_model and self.cache or nil)
  self.uploader:note_restart(self.cache, self.blocking or self.background.operation ~= nil)
  if not same_model or part_size ~= self.demand.part_size then
    self.demand = demand.new(part_size, self.at_once)
  end
  self.assets = {}
  self.is_first_frame = self.display.model.storage > 0
  self.next_audit = display.clock:now() + AUDIT_INTERVAL_MS
end

--- As `Painter:before_drawing`.
---@param fn fun(store: perilune.Store?)
function Supply:on_first_look(fn)
  self.on_look = fn
  self.looked_at = nil
end

--- Reads what the display holds, once after each restart. The caller has the wire, and waits.
function Supply:look()
  while self.looked_at ~= self.cache and self.display.connected and not self.closed do
    local cache = self.cache
    self.looked_at = cache
    self.blocking = true
    local began = self.display.clock:now()
    local store = self.display.model.storage > 0 and cache:look(not self.at_once) or nil
    self.looking_ms = self.display.clock:now() - began
    self.blocking = false
    if self.on_look and self.cache == cache and not self.closed then self.on_look(store) end
  end
end

--- A deployed app, a faster line or the first release may have left an asset there in one piece.
local function whole_file_of(self, asset)
  local cache = self.cache
  if cache:id_of(asset) then return asset end
  if asset.kind ~= "font" or not cache:has_larger("font", self.demand.part_size) then return nil end
  if self.released[asset] == nil then self.released[asset] = parts.of_first_release(asset) or false end
  local file = self.released[asset]
  return file and cache:id_of(file) and file or nil
end

--- The files on the display that hold an asset or some of it, and whether they hold it all.
local function files_of(self, asset)
  local found = { whole_file_of(self, asset) }
  if found[1] == asset then return found, true end
  if not self.cache:has_larger(asset.kind, 0) then return found, false end
  local complete = true
  for _, part in ipairs(self.demand:parts_of(asset)) do
    if self.cache:id_of(part) then table.insert(found, part) else complete = false end
  end
  return found, complete
end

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

local function needs_upload(self)
  local cache = self.cache
  if self.closed or not self.display.connected then return false end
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
  self.cache:audit(to_read, files)
end

local function next_job(self)
  if self.closed or self.blocking or not self.display.connected then return nil end
  if self.looked_at ~= self.cache then return nil end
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

local function note_savings(self, savings)
  if self.cache.failed or not savings[1] then return end
  local missing, now = {}, self.display.clock:now()
  for _, asset in ipairs(self.assets) do
    if not select(2, files_of(self, asset)) then missing[asset.key] = asset end
  end
  for _, saving in ipairs(savings) do
    if missing[saving.key] then self.demand:note(missing[saving.key], saving, now) end
  end
end

--- How long a frame may wait for the manifest, which may list all of its assets or none.
local function time_for_manifest(self, drawing_ms)
  local spare_ms = FIRST_SCREEN_MS - self.looking_ms - drawing_ms
  -- A frame that is late anyway has more to gain than to lose.
  if spare_ms < 0 then return drawing_ms / 2 end
  return math.min(spare_ms, math.max(drawing_ms, BRIEF_WAIT_MS))
end

local function read_manifest_if_worthwhile(self, picture, planner)
  local baud = self.display.link.baud
  planner:forget_assets()
  local drawing_ms = serial_line.time(#planner:copy():plan(picture), baud)
  if serial_line.time(self.cache.unread, baud) > time_for_manifest(self, drawing_ms) then return end
  self.blocking = true
  self.cache:look(false)
  self.blocking = false
end

--- Readies the planner for a frame, and notes what the display lacks for it. With `store_at_once` it
--- also waits while that is stored. The caller has the wire.
---@param picture perilune.Frame
---@param planner perilune.Planner
function Supply:prepare(picture, planner)
  self.assets = picture:assets()
  if self.cache.unread and self.assets[1] then read_manifest_if_worthwhile(self, picture, planner) end
  self:provide(planner)
  local savings = self.assets[1] and planner:savings(picture) or {}
  note_savings(self, savings)
  if self.at_once and not self.background.busy and needs_upload(self) then
    self.blocking = true
    upload(self)
    self.blocking = false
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
function Supply:is_busy() return self.background.busy or self.blocking or self.cancel_choosing ~= nil end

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
  if self.blocking and not self.at_once then self.display.link:abandon_transfer() end
  local running = self.background
  if not running.size then return 0 end
  return math.max(0, running.began + self.uploader:time_for(running.size) - self.display.clock:now())
end

return supply
