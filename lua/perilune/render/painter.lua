-- Keeps a display showing the newest frame. One frame is on the wire at a time, and the next is not
-- even made until that one has been taken, so nothing stale ever queues.
local asset_cache = require "perilune.display.storage.asset_cache"
local frame = require "perilune.render.frame"
local planner = require "perilune.render.planner"
local progress = require "perilune.render.progress"
local refresher = require "perilune.render.refresher"
local serial_line = require "perilune.util.serial_line"
local task = require "perilune.util.task"

local painter = {}

---@class perilune.PainterOptions
---@field trace fun(bytes: integer, wire_ms: number)? for each frame that sends anything
---@field on_progress fun(sent: integer, total: integer)? while assets are uploaded
---@field on_notice fun(message: string)? when the display's storage cannot be used
---@field modes (fun(): string)? further commands for the slow refresh to repeat, such as key modes

---@class perilune.Painter
---@field private display perilune.Display
---@field private options perilune.PainterOptions
---@field private model perilune.Model the one that the planner was made for
---@field private planner perilune.Planner
---@field private assets perilune.StoredAssets
---@field private view (fun(): perilune.Frame?)?
---@field private shown perilune.Frame?
local Painter = {}
Painter.__index = Painter

local LONG_UPLOAD, CLOSE_LIMIT, AUDIT_INTERVAL = 500, 500, 600000

-- Two transfers' worth of tries.
local MOST_BROKEN_TRANSFERS = 6

local function wire_time(self, size) return serial_line.time(size, self.display.link.baud) end

local function can_draw(self) return self.display.connected and not (self.paused or self.closed) end

local function send(self, bytes)
  if bytes == "" then return true end
  local display, planned_by = self.display, self.planner
  local ok = task.wait(display.clock, function(resume) display.link:send(bytes, resume) end)
  if not ok then planned_by:forget() end
  return ok
end

local function trace(self, size)
  if self.options.trace then self.options.trace(size, wire_time(self, size)) end
end

-- A costly frame goes in pieces, and is given up between them if a newer one is wanted.
local function show(self, picture)
  local total = 0
  self.shown = picture
  repeat
    local bytes, finished = self.planner:plan_piece(picture)
    total = total + #bytes
    if bytes ~= "" then self.refresher:postpone() end
    if finished and total > 0 then trace(self, total) end
    local taken = send(self, bytes)
    local given_up = not finished and (self.stale or not taken or not can_draw(self))
    if given_up then trace(self, total) end
  until finished or given_up
end

local function provide(self, needed)
  self.planner:forget_assets()
  for _, asset in ipairs(needed) do
    local id = self:asset_id(asset)
    if id then self.planner:provide(asset, id) end
  end
end

local function tell_of_no_storage(self, problem)
  local on_notice = self.options.on_notice
  if on_notice then on_notice("drawing without the display's storage, which is slower: " .. problem) end
end

local function bring_assets(self, picture, needed, spare)
  local stock, options, barred = self.assets, self.options, false
  local function on_progress(sent, total, between_files)
    if options.on_progress then options.on_progress(sent, total) end
    local long = wire_time(self, total) > LONG_UPLOAD
    if long and between_files and self.assets == stock and can_draw(self) then
      barred = true
      show(self, progress.frame(picture, self.model, sent / total))
    end
    return self.assets ~= stock or self.closed -- it may be another display by now
  end
  self.fetching = true
  local ok, problem = stock:bring(needed, spare, on_progress)
  self.fetching = false
  -- Afresh and as text, so that an emulator or a mirror can read it.
  if barred then self.planner:forget() end
  if self.assets ~= stock then return end
  if not ok and can_draw(self) then tell_of_no_storage(self, problem) end
  self.broken_transfers = 0
end

local function greet(self)
  local stock = self.assets
  self.greeted, self.fetching, self.stale = stock, true, true
  local store = self.model:has("run_script") and stock:look() or nil
  self.fetching = false
  if self.assets == stock and not self.closed then self.greeter(store) end
end

--- Gives the slow refresh its turn, if it is waiting for one.
local function let_refresh(self)
  local turn = self.refresh_turn
  self.refresh_turn = nil
  if turn then turn() end
end

local function paint(self)
  if self.greeter and self.greeted ~= self.assets then return greet(self) end
  local picture = self.view()
  if not picture or not can_draw(self) then return end
  local needed, spare = picture:assets()
  self.held = { needed, spare } -- frames share an asset's bytes for as long as anyone holds them
  if self.assets:settled(needed) then
    provide(self, needed)
    show(self, picture)
    -- An app that fills the wire never leaves the painter idle.
    if self.stale then let_refresh(self) end
    return
  end
  local stock = self.assets
  bring_assets(self, picture, needed, spare)
  if self.stale or self.assets ~= stock or not can_draw(self) then
    self.stale = true
  else
    provide(self, needed)
    show(self, picture)
  end
end

local function work(self, first_step)
  self.working = true
  local ok, problem = xpcall(function()
    if first_step then first_step() end
    while self.stale and self.view and can_draw(self) do
      self.stale = false
      paint(self)
    end
  end, debug.traceback)
  self.working = false
  local waiting = self.waiting
  self.waiting = {}
  for _, fn in ipairs(waiting) do fn() end
  if not self.working then let_refresh(self) end
  if not ok then error(problem, 0) end
end

local function redraw(self)
  self.stale = true
  if not self.working then task.spawn(work, self) end
end

local function audit(self)
  self.next_audit, self.fetching = self.display.clock:now() + AUDIT_INTERVAL, true
  self.auditing = true
  local sound = self.assets:audit((self.shown:assets()))
  self.fetching, self.auditing = false, false
  if sound then return end
  self.planner:forget()
  self.stale = true
end

local function can_refresh(self) return self.shown and can_draw(self) end

local function audit_if_due(self)
  local due = self.assets.recalled or self.model.storage > 0 and self.display.clock:now() >= self.next_audit
  if due and not self.working and can_refresh(self) then
    task.spawn(work, self, function() audit(self) end)
  end
end

local function refresh(self, limit)
  if not can_refresh(self) then return 0 end
  local display, model = self.display, self.model
  -- Where a loss of power is noticed anyway, what someone else drew is not worth painting over.
  if self.shared and model:has("read_scratchpad") then return 0 end
  local bytes, ended = self.planner:refresh(self.shown, limit)
  if ended and self.options.modes then bytes = bytes .. self.options.modes() end
  display.link:send(bytes)
  return #bytes, ended
end

local function start_refresher(self)
  return refresher.start(self.display.clock, self.model, {
    when_free = function(fn)
      if self.working then self.refresh_turn = fn else fn() end
    end,
    send = function(limit) return refresh(self, limit) end,
    left = function() return can_refresh(self) and #self.planner:copy():refresh(self.shown) or 0 end,
    doubt_modes = function() self.planner:forget_modes() end,
    audit_if_due = function() audit_if_due(self) end,
  })
end

-- A transfer that breaks makes the link start over, and so the painter, which would try it again.
local function count_broken_transfer(self)
  self.broken_transfers = self.fetching and self.broken_transfers + 1 or 0
  if self.broken_transfers >= MOST_BROKEN_TRANSFERS then self.assets:give_up() end
  if self.broken_transfers == MOST_BROKEN_TRANSFERS then
    tell_of_no_storage(self, "every transfer is damaged or cut short; check the cable")
  end
end

-- The display may be another, even of the same model, so nothing is taken for granted.
local function start_over(self)
  local display = self.display
  if self.auditing then display.link:abandon_transfer() end
  local alike = tostring(self.model) == tostring(display.model)
  if alike then
    self.planner:forget()
    self.planner:forget_assets()
  else
    self.planner = planner.new(display.model)
  end
  self.model, self.assets, self.shown = display.model, asset_cache.new(display, alike and self.assets), nil
  count_broken_transfer(self)
  if self.refresher then self.refresher:stop() end
  self.refresher = start_refresher(self)
  self.next_audit, self.shared = display.clock:now() + AUDIT_INTERVAL, false
  redraw(self)
end

---@param display perilune.Display
---@param options perilune.PainterOptions?
---@return perilune.Painter
function painter.new(display, options)
  local self = setmetatable({ display = display, options = options or {}, waiting = {} }, Painter)
  local function restore() start_over(self) end
  self.listening = { display:on("reset", restore), display:on("connect", restore) }
  start_over(self)
  return self
end

--- Shows the frame that `view` makes, calling it at once if the wire is free and otherwise when it
--- is, unless a newer request comes first. It is called again whenever the display must be redrawn,
--- so it should make its frame for `display.model` as that is then. Nil leaves the glass as it is.
---@param view fun(): perilune.Frame?
function Painter:request(view)
  self.view = view
  redraw(self)
end

--- The id under which the display holds an asset, if it does.
---@param asset perilune.Asset
---@return integer?
function Painter:asset_id(asset) return self.assets.ids[asset.key] or nil end

--- Whether nothing is being drawn or uploaded.
---@return boolean
function Painter:idle() return not self.working end

--- Calls `fn` once: now if the painter is idle, or else as soon as it is.
---@param fn function
function Painter:on_idle(fn)
  if not self.working then return fn() end
  table.insert(self.waiting, fn)
end

--- Calls `fn` before the first frame after each start, restart and reconnection, with what the
--- display holds if it can run scripts. The painter needs that too, so it is read only once.
---@param fn fun(store: perilune.Store?)
function Painter:before_drawing(fn) self.greeter = fn end

--- Says that something else has drawn, so the next frame is sent whole.
function Painter:forget()
  self.planner:forget()
  self.shown = nil
end

--- Says that something else may have changed the modes, the font or the cursor. What it drew stays.
function Painter:forget_modes()
  self.planner:forget_modes()
  self.shared = true
end

--- Leaves the glass to someone else, or takes it back, checks the assets and draws it all again.
---@param on boolean
function Painter:pause(on)
  if on == (self.paused or false) then return end
  self.paused = on
  if not (on or self.closed) then start_over(self) end
end

--- Stops for good. Clears the glass and puts back the outputs and lights that frames set, waiting
--- for that at most half a second.
function Painter:close()
  if self.closed then return end
  self.closed = true
  for _, cancel in ipairs(self.listening) do cancel() end
  self.refresher:stop()
  local display, cancel = self.display, nil
  if not display.connected then return end
  if self.fetching then display.link:abandon_transfer() end
  self.planner:forget()
  local bytes = self.planner:plan(frame.new(self.model))
  task.wait(display.clock, function(resume)
    cancel = display.clock:after(CLOSE_LIMIT, resume)
    display.link:send(bytes, resume)
  end)
  cancel()
end

return painter
