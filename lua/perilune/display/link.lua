-- Joins the connection's state machine to a transport and a clock, and reconnects after a failure.
local core = require "perilune.core.link"
local task = require "perilune.util.task"

local link = {}

local RETRY_INTERVAL = 250
local TOKEN_ADDRESS = 255 -- where the keep-alive leaves a byte in the scratchpad
local NO_ANSWER = "no answer from %s: %s. For a display that answers nothing, give --model; for one that "
  .. "a backlight command has silenced, give --quirk mute_after_backlight=yes"

--- Why a device that opened is of no use: nothing answers, or what answers needs --model.
---@alias perilune.DownCause "unanswered"|"unusable"

---@class perilune.LinkOwner
---@field on_ready fun(model: perilune.Model) identified, for the first time or again
---@field on_down fun(reason: string, cause?: perilune.DownCause) after every failed try, too
---@field on_event fun(name: string, event: table)

--- Listens in, for a trace or the simulator's page.
---@class perilune.LinkObserver
---@field queued? fun(bytes: string) an order as it was submitted, with an upload's data
---@field sent? fun(items: table[], own: boolean) as `model:decode` gives; `own` ones are the link's
---@field wrote? fun(bytes: string) all that goes to the transport, transfers too
---@field reply? fun(command: string, ...: any) what the command's method returns
---@field event? fun(name: string, event: table)

---@class perilune.LinkSettings
---@field model fun(): perilune.Model, boolean the model to assume, and whether it was named
---@field fixed_firmware boolean
---@field baud integer
---@field redraws? boolean
---@field brief? boolean give up after a few short probes, since the rate is only a guess

---@class perilune.Order
---@field done? fun(outcome: "done"|"refused"|"broken", data: string) the reply, or the reason
---@field progress? fun(moved: integer, total: integer)
---@field confirm? boolean end only once everything so far is acknowledged
---@field download_size? integer
---@field gives_way? boolean an XModem download is abandoned when a key or a touch is reported

---@class perilune.Link
---@field baud integer
---@field transport perilune.Transport
---@field abandonments integer a transfer that sees this change is not tried again
---@field on_warning? fun(text: string) told what the user should know
---@field core userdata
---@field private observers perilune.LinkObserver[]
---@field private model? perilune.Model as last identified
local Link = {}
Link.__index = Link

---@param transport perilune.Transport
---@param clock perilune.Clock
---@param settings perilune.LinkSettings
---@param owner perilune.LinkOwner
---@return perilune.Link
function link.new(transport, clock, settings, owner)
  return setmetatable({
    core = core.new(),
    transport = transport,
    clock = clock,
    settings = settings,
    owner = owner,
    baud = settings.baud,
    observers = {},
    orders = {},
    last_id = 0,
    abandonments = 0,
    notices = {},
    first = 1,
    last = 0,
    reason = "the display is not connected",
  }, Link)
end

---@param observer perilune.LinkObserver
function Link:observe(observer)
  table.insert(self.observers, observer)
  self.core:trace()
end

--- Tells the observers.
---@param what string a field of `perilune.LinkObserver`
function Link:notify(what, ...)
  for _, observer in ipairs(self.observers) do
    if observer[what] then observer[what](...) end
  end
end

--- Passes on an event: the display's own, or one that should count as such.
---@param name perilune.EventName
---@param event table
function Link:announce(name, event)
  if self.closed then return end
  self:notify("event", name, event)
  self.owner.on_event(name, event)
end

local dispatch

local function set_alarm(self, due)
  if due == self.due then return end
  if self.cancel_alarm then self.cancel_alarm() end
  self.due = due
  self.cancel_alarm = due and self.clock:after(due - self.clock:now(), function()
    self.due, self.cancel_alarm = nil, nil
    dispatch(self)
  end)
end

local function enqueue(self, notice)
  self.last = self.last + 1
  self.notices[self.last] = notice
end

local function collect_notices(self)
  local notice = { self.core:next() }
  while notice[1] do
    enqueue(self, notice)
    notice = { self.core:next() }
  end
end

-- Moves bytes at once, but leaves the notices to a timer: no caller is called back from within.
local function pump(self)
  local due, output = self.core:run(self.clock:now())
  if output and self.attached then
    self:notify("wrote", output)
    self.transport:write(output)
  end
  collect_notices(self)
  self.core_due = due
  set_alarm(self, self.notices[self.first] and 0 or due)
end

local function go_down(self, reason, cause)
  if self.attached then self.transport:detach() end
  self.attached = nil
  self.reason = reason
  self.core:stop(reason)
  collect_notices(self)
  enqueue(self, { "down", 0, reason, cause })
  pump(self)
  self.cancel_retry = self.clock:after(RETRY_INTERVAL, function() self:connect() end)
end

local handlers = {}

function handlers.ready(self)
  if self.closed then return end
  self.model = self.core:model()
  self.owner.on_ready(self.model)
end

function handlers.down(self, _, reason, cause)
  if not self.closed then self.owner.on_down(reason, cause) end
end

function handlers.lost(self)
  local transport = self.transport
  if not self.attached then return end
  local name = transport.name or "the display"
  go_down(self, NO_ANSWER:format(name, transport.advice or "check its power and its baud rate"), "unanswered")
end

function handlers.unusable(self, _, reason)
  if self.attached then go_down(self, reason, "unusable") end
end

handlers.event = Link.announce

function handlers.sent(self, _, bytes, own)
  self:notify("sent", (self.model or self.settings.model()):decode(bytes), own == 1)
end

function handlers.warning(self, _, text)
  if self.on_warning then self.on_warning(text) end
end

function handlers.progress(self, id, _, moved, total)
  local order = self.orders[id]
  if order and order.progress then order.progress(moved, total) end
end

function handlers.baud(self, _, _, rate)
  self.baud = rate
  self.transport:set_baud(rate)
end

function handlers.address(self, _, _, address)
  if not self.attached then return end
  local ok, problem = self.transport:set_address(address)
  if not ok then go_down(self, problem) end
end

for _, outcome in ipairs { "done", "refused", "broken" } do
  handlers[outcome] = function(self, id, data)
    local order = self.orders[id]
    self.orders[id] = nil
    order.done(outcome, data)
  end
end

function dispatch(self)
  pump(self)
  -- While notices wait the alarm stays set, so a handler that raises holds none of them up.
  while self.notices[self.first] do
    local notice = self.notices[self.first]
    self.notices[self.first] = nil
    self.first = self.first + 1
    handlers[notice[1]](self, table.unpack(notice, 2))
  end
  set_alarm(self, self.core_due)
end

local function attach(self)
  local session = {}
  local function on_bytes(bytes)
    if self.attached ~= session then return end
    self.core:receive(self.clock:now(), bytes)
    dispatch(self)
  end
  local function on_gone(reason)
    if self.attached == session then go_down(self, reason or "the display has gone") end
  end
  local transport = self.transport
  local clock = self.clock
  local ok, problem = transport:attach(clock:guard(on_bytes), clock:guard(on_gone), function()
    return self.core:read_interval()
  end)
  if self.closed then
    if ok then transport:detach() end
    return
  end
  if not ok then return go_down(self, problem) end

  self.attached = session
  if transport.set_baud then transport:set_baud(self.baud) end
  local model, named = self.settings.model()
  self.core:start(self.clock:now(), model, self.baud, {
    named = named,
    fixed_firmware = self.settings.fixed_firmware,
    polled = transport.polled,
    traced = #self.observers > 0,
    brief = self.settings.brief,
    redraws = self.settings.redraws,
  })
  pump(self)
end

--- Begins to connect, and goes on trying until the link is closed.
function Link:connect() task.spawn(attach, self) end

--- Queues whole commands. `order.done` is called exactly once, and never from within.
---@param bytes string
---@param order? perilune.Order
---@return true?, string?
function Link:submit(bytes, order)
  order = order or {}
  self:notify("queued", bytes)
  local id = order.done and self.last_id + 1 or 0
  if not self.core:submit(id, bytes, order.confirm, order.download_size, order.gives_way) then
    local reason = self.reason
    if order.done then self.clock:after(0, function() order.done("broken", reason) end) end
    return nil, reason
  end
  if order.done then
    self.last_id = id
    self.orders[id] = order
  end
  pump(self)
  return true
end

--- Submits an order and waits for its end.
---@param bytes string
---@param order perilune.Order
---@return "done"|"refused"|"broken" outcome
---@return string data the reply, or the reason
function Link:await(bytes, order)
  return task.wait(self.clock, function(resume)
    order.done = resume
    self:submit(bytes, order)
  end)
end

--- Queues whole commands; `done` is told once the display has taken them, or has not.
---@param bytes string
---@param done? fun(ok: boolean, reason?: string)
function Link:send(bytes, done)
  return self:submit(bytes, done and {
    done = function(outcome, data)
      if outcome == "done" then done(true) else done(false, data) end
    end,
  })
end

--- Ends every transfer, queued or running, as soon as that leaves the display in step.
function Link:abandon_transfer()
  self.abandonments = self.abandonments + 1
  self.core:abandon_transfers()
end

--- False for a display that says nothing, and is driven by time alone.
---@return boolean
function Link:is_answered() return self.core:is_answered() end

--- Starts or stops the care that a long-running program needs: noticing a display that lost power
--- or was swapped, and turning Remember off before the first mode command.
---@param on boolean
function Link:keep_alive(on)
  self.core:keep_alive(on)
  pump(self)
end

--- Call this before `keep_alive` in a program that may be started every few seconds. Turning Remember off
--- then costs at most one write after each power-up, instead of one at each start.
function Link:spare_flash()
  local found = 0
  if self.model:has("read_scratchpad") then
    local outcome, reply = self:await(self.model:encode("read_scratchpad", TOKEN_ADDRESS, 1), {})
    if outcome ~= "done" then return end
    found = reply:byte()
  end
  self.core:spare_flash(found)
end

--- Lets go of the transport at once. Whatever was waiting fails.
function Link:close()
  if self.closed then return end
  if self.attached then self.transport:detach() end
  if self.cancel_retry then self.cancel_retry() end
  self.closed = true
  self.attached = nil
  self.reason = "the display is closed"
  self.core:stop(self.reason)
  pump(self)
end

return link
