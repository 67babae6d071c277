-- Keeps a display showing the newest frame. One frame is on the wire at a time, and the next is not
-- even made until that one has been taken, so nothing stale ever queues.
local frame = require "perilune.render.frame"
local planner = require "perilune.render.planner"
local refresher = require "perilune.render.refresher"
local serial_line = require "perilune.util.serial_line"
local supply = require "perilune.render.supply"
local task = require "perilune.util.task"
local turns = require "perilune.render.turns"

local painter = {}

---@class perilune.PainterOptions
---@field trace fun(bytes: integer, wire_ms: number)? for each frame that sends anything
---@field on_progress fun(sent: integer, total: integer)? while assets are uploaded
---@field on_notice fun(message: string)? when the display's storage cannot be used
---@field modes (fun(): string)? further commands for the slow refresh to repeat, such as key modes
---@field store_at_once boolean? stores assets before the frame, for a wire that takes no time
---@field app_source (fun(): string)? tells this app from others, so that it does not evict its own assets

---@class perilune.Painter
---@field private display perilune.Display
---@field private options perilune.PainterOptions
---@field private model perilune.Model the one that the planner was made for
---@field private planner perilune.Planner
---@field private turns perilune.Turns
---@field private supply perilune.Supply
---@field private refresher perilune.Refresher
---@field private view (fun(): perilune.Frame?)?
---@field private shown perilune.Frame?
---@field private stale boolean? whether a newer frame is wanted
---@field private working boolean?
---@field private half_drawn boolean?
---@field private shared boolean? whether something else draws on the display too
---@field private waiting function[] for the painter to be idle
---@field private listening function[]
---@field private closed boolean?
local Painter = {}
Painter.__index = Painter

-- Closing waits this long for the display, after any upload.
local CLOSE_LIMIT_MS = 300

-- An upload that is late is waited for while the display answers in each step of this length, up to a limit.
local UPLOAD_STEP_MS, LATE_UPLOAD_LIMIT_MS = 200, 10000

-- A frame that was given up leaves the screen half drawn, so its successors keep the wire this long.
local LONGEST_TURN_MS = 2500

local function can_draw(self) return self.display.connected and not self.closed end

local function send(self, bytes)
  if bytes == "" then return true end
  local display, planned_by = self.display, self.planner
  local ok = task.wait(display.clock, function(resume) display.link:send(bytes, resume) end)
  if not ok then planned_by:forget() end
  return ok
end

local function trace(self, size)
  if self.options.trace then self.options.trace(size, serial_line.time(size, self.display.link.baud)) end
end

--- A costly frame goes in pieces, and is given up between them if a newer one is wanted.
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
    self.half_drawn = not finished
  until finished or given_up
end

local function paint(self)
  self.supply:begin()
  if not can_draw(self) then return end
  self.stale = false
  local picture = self.view()
  if not picture or not can_draw(self) then return end
  picture = picture:turned()
  local made_for = self.planner
  self.supply:prepare(picture, made_for)
  -- Preparing may have waited, and meanwhile the display may have become another model.
  if can_draw(self) and self.planner == made_for then show(self, picture) end
end

local function has_work(self) return self.stale and self.view and can_draw(self) end

local function use_turn(self)
  local clock = self.display.clock
  local deadline = clock:now() + LONGEST_TURN_MS
  repeat paint(self) until not (self.half_drawn and has_work(self) and clock:now() < deadline)
  self.supply:catch_up()
end

local function work(self)
  self.working = true
  local ok, problem = true, nil
  while ok and has_work(self) do
    self.turns:take()
    ok, problem = xpcall(use_turn, debug.traceback, self)
    self.turns:release()
  end
  self.working = false
  local waiting = self.waiting
  self.waiting = {}
  for _, fn in ipairs(waiting) do fn() end
  if not ok then error(problem, 0) end
end

local function redraw(self)
  self.stale = true
  if not self.working then task.spawn(work, self) end
end

local function can_refresh(self) return self.shown and can_draw(self) end

local function refresh(self, limit)
  if not can_refresh(self) then return 0 end
  -- Where a loss of power is noticed anyway, what someone else drew is not worth painting over.
  if self.shared and self.model:has("read_scratchpad") then return 0 end
  local bytes, ended = self.planner:refresh(self.shown, limit)
  if ended and self.options.modes then bytes = bytes .. self.options.modes() end
  self.display.link:send(bytes)
  if ended then self.supply:note_repeat(self.shown, self.planner) end
  return #bytes, ended
end

local function refresh_bytes_left(self)
  if not can_refresh(self) then return 0 end
  return #self.planner:copy():refresh(self.shown)
end

local function start_refresher(self)
  return refresher.start(self.display.clock, self.model, {
    in_turn = function(fn)
      self.turns:request(function()
        self.supply:provide(self.planner)
        fn()
        self.turns:release()
      end)
    end,
    send = function(limit) return refresh(self, limit) end,
    bytes_left = function() return refresh_bytes_left(self) end,
    forget_modes = function() self.planner:forget_modes() end,
    after_tick = function()
      if can_refresh(self) then self.supply:tick() end
    end,
  })
end

--- The display may be another, even of the same model, so nothing is taken for granted.
local function start_over(self)
  local model = self.display.model
  local same_model = tostring(self.model) == tostring(model)
  if same_model then self.planner:forget() else self.planner = planner.new(model) end
  self.model = model
  self.shown = nil
  self.shared = false
  self.supply:start_over(same_model)
  if self.refresher then self.refresher:stop() end
  self.refresher = start_refresher(self)
  redraw(self)
end

---@param display perilune.Display
---@param options perilune.PainterOptions?
---@return perilune.Painter
function painter.new(display, options)
  local self = setmetatable({ display = display, options = options or {}, waiting = {} }, Painter)
  self.turns = turns.new(display)
  self.supply = supply.new(display, self.turns, self.options, function()
    self:forget()
    redraw(self)
  end)
  local function restore() start_over(self) end
  self.listening = { display:on("reset", restore), display:on("connect", restore) }
  start_over(self)
  return self
end

--- Shows the frame that `view` makes, calling it at once if the wire is free and otherwise when it
--- is, unless a newer request comes first. It is called again whenever the display must be redrawn,
--- so it should make its frame for `display.model` as that is then. Nil leaves the screen as it is.
---@param view fun(): perilune.Frame?
function Painter:request(view)
  self.view = view
  redraw(self)
end

--- The files on the display that the newest frame may be drawn with.
---@return perilune.StoredFile[]
function Painter:stored_files() return self.supply:stored_files() end

--- Whether the newest frame has been drawn. Assets may still be uploading.
---@return boolean
function Painter:idle() return not self.working end

--- Whether stored files are being uploaded or checked, or are waiting for their turn.
---@return boolean
function Painter:is_storing() return self.supply:is_busy() end

--- Whether a file is on its way at this moment, which holds input up.
---@return boolean
function Painter:is_transferring() return self.supply:is_transferring() end

--- Calls `fn` once: now if the painter is idle, or else as soon as it is.
---@param fn function
function Painter:on_idle(fn)
  if not self.working then return fn() end
  table.insert(self.waiting, fn)
end

--- Calls `fn` before the first frame after each start, restart and reconnection.
---@param fn perilune.BeforeDrawing
function Painter:before_drawing(fn) self.supply:call_before_drawing(fn) end

--- Says that something else has drawn, so the next frame is sent whole.
function Painter:forget()
  self.planner:forget()
  self.shown = nil
end

--- Says that something else may have changed the modes, the font or the cursor. What it drew stays.
function Painter:forget_modes()
  self.planner:forget_modes()
  self.supply:doubt_files()
  self.shared = true
end

--- A slow adapter can make an upload much later than its estimate. One that has stalled is abandoned, so
--- that the display is not left waiting for the rest. Gives whether the display took the bytes.
local function send_last_bytes(self, bytes, upload_ms)
  local clock, link = self.display.clock, self.display.link
  local deadline = clock:now() + LATE_UPLOAD_LIMIT_MS
  local moved_at = -math.huge
  local cancel
  -- The link writes each piece of an upload when the display has answered the one before.
  if self.supply:is_uploading() then link:observe { wrote = function() moved_at = clock:now() end } end
  local taken = task.wait(clock, function(resume)
    local function check_upload()
      local is_moving = self.supply:is_uploading() and clock:now() - moved_at <= UPLOAD_STEP_MS
      if is_moving and clock:now() < deadline then
        cancel = clock:after(UPLOAD_STEP_MS, check_upload)
      else
        if self.supply:is_uploading() then link:abandon_transfer() end
        cancel = clock:after(CLOSE_LIMIT_MS, resume)
      end
    end
    cancel = clock:after(math.max(upload_ms, UPLOAD_STEP_MS), check_upload)
    link:send(bytes, resume)
  end)
  cancel()
  return taken
end

--- Stops for good, after the upload that is running. Unless `keep_picture` is set, it clears the
--- screen and puts back the outputs and lights that frames set. On a full display it may then take a few
--- seconds to evict large files.
---@param options? { keep_picture: boolean? }
function Painter:close(options)
  if self.closed then return end
  self.closed = true
  for _, cancel in ipairs(self.listening) do cancel() end
  self.refresher:stop()
  local upload_ms = self.supply:close()
  self.turns:close()
  local display = self.display
  if not display.connected then return end

  local bytes = ""
  if not (options and options.keep_picture) then
    self.planner:forget()
    bytes = self.planner:plan(frame.new(self.model))
  end
  if send_last_bytes(self, bytes, upload_ms) then self.supply:make_postponed_room() end
end

return painter
