-- What an experiment may do to a display, and how all of it is undone.
local files = require "perilune.display.storage.files"
local graphics = require "perilune.graphics"

local rig = {}

---@class perilune.Person someone who can see and touch the display
---@field tell fun(instruction: string)
---@field ask fun(question: string): boolean? nil if no answer will come

---@class perilune.Rig
---@field display perilune.Display
---@field model perilune.Model
---@field loans { kind: string, id: integer, bytes: string }[] our files on the display
---@field settled table<string, boolean|integer> the quirks that earlier experiments found
---@field may_switch? boolean whether the person lets outputs be switched, once asked
---@field private options perilune.SelftestOptions
---@field private heard table[] the input since it was last taken
local Rig = {}
Rig.__index = Rig

local INPUT_LIMIT_MS = 30000
local GESTURE_MS = 700
local HIGHEST_ID = { font = 100, bitmap = 100, script = 200, animation = 15 }

--- Ends the running experiment with no result.
---@param reason string
function rig.give_up(reason) error({ reason = reason }, 0) end

--- Like `assert`, but gives up.
---@generic T
---@param result T?
---@param message string?
---@return T
function rig.need(result, message) return result or rig.give_up(message) end

--- Opens the display, or opens it again, with the link assuming these quirks.
---@param quirks table<string, boolean>
function Rig:connect(quirks)
  if self.display then self.display:close() end
  self.display = rig.need(self.options.open(quirks))
  self.model = self.display.model
  for _, name in ipairs { "key", "touch", "region", "byte" } do
    self.display:on(name, function(event) table.insert(self.heard, event) end)
  end
end

--- The bytes of commands, each a list of its name and arguments. Strings go as they are, and
--- commands that the model lacks are left out.
---@param commands (table|string)[]
---@return string
function Rig:encode(commands)
  local parts = {}
  for _, command in ipairs(commands) do
    if type(command) == "string" then
      table.insert(parts, command)
    elseif self.model:has(command[1]) then
      table.insert(parts, self.model:encode(table.unpack(command)))
    end
  end
  return table.concat(parts)
end

--- Sends commands, as `encode` takes them, and waits until the display has taken them.
---@param commands (table|string)[]
function Rig:send(commands)
  rig.need(self.display.link:submit(self:encode(commands)))
  rig.need(self.display:flush())
end

---@return boolean
function Rig:can_read_screen()
  local link = self.display.link
  return self.model:has("read_screen") and link:is_answered() and not link.transport.polled
end

---@return perilune.Canvas
function Rig:screen() return assert(graphics.from_bitmap(rig.need(self.display:read_screen()))) end

---@return perilune.Person
function Rig:person() return rig.need(self.options.person, "it needs someone at the display") end

---@param question string
---@return boolean
function Rig:ask(question)
  local answer = self:person().ask(question)
  if answer == nil then rig.give_up("the question was not answered") end
  return answer
end

--- Reads the screen, or else asks.
---@return boolean
function Rig:is_blank()
  if not self:can_read_screen() then return self:ask("Is the display blank?") end
  return self:screen() == graphics.canvas(self.model.width, self.model.height)
end

--- Runs the clock until `done` holds, or for `limit` milliseconds.
---@param limit number
---@param done? function
function Rig:wait(limit, done)
  local interrupted = self.options.interrupted
  self.display.clock:run_until(function() return interrupted() or done and done() end, limit)
  if interrupted() then rig.give_up("interrupted") end
end

--- Asks for a gesture, and returns the events that it caused.
---@param instruction string
---@param within? number listen for this long, and accept that nothing comes
---@return table[]
function Rig:listen(instruction, within)
  self.heard = {}
  self:person().tell(instruction)
  if within then
    self:wait(within)
  else
    self:wait(INPUT_LIMIT_MS, function() return self.heard[1] end)
    rig.need(self.heard[1], "nothing came from the display in time")
  end
  self:wait(GESTURE_MS)
  return self.heard
end

--- The size of each file of a kind, by id.
---@param kind string
---@return table<integer, integer>
function Rig:sizes(kind)
  local sizes = {}
  for _, file in ipairs(rig.need(files.list(self.display))) do
    if file.kind == kind then sizes[file.id] = file.size end
  end
  return sizes
end

--- Stores a file until `take_back`, under an id that was free.
---@param kind "font"|"bitmap"|"script"|"animation"
---@param bytes string
---@param id? integer one known to be free
---@return integer id
function Rig:lend(kind, bytes, id)
  if not id then
    for _, loan in ipairs(self.loans) do
      if loan.kind == kind and loan.bytes == bytes and loan.shared then return loan.id end
    end
  end
  local loan = { kind = kind, id = id, bytes = bytes }
  loan.id = id or self:free_id(kind)
  table.insert(self.loans, loan)
  rig.need(files.put(self.display, kind, loan.id, bytes))
  loan.shared = not id
  return loan.id
end

--- Never one of the lowest, which the display uses as it starts.
---@param kind "font"|"bitmap"|"script"|"animation"
---@return integer
function Rig:free_id(kind)
  local taken = self:sizes(kind)
  for step = 0, 250 do
    local id = HIGHEST_ID[kind] - step
    if id < 3 then id = HIGHEST_ID[kind] + 3 - id end
    if not taken[id] and (id < 112 or not self.model.legacy) then return id end
  end
  return rig.give_up(("the display has no free %s id"):format(kind))
end

--- Deletes every file that was lent; those that are still there stay in `loans`.
function Rig:take_back()
  for _, loan in ipairs(self.loans) do files.remove(self.display, loan.kind, loan.id) end
  for index = #self.loans, 1, -1 do
    local loan = self.loans[index]
    if not self:sizes(loan.kind)[loan.id] then table.remove(self.loans, index) end
  end
end

---@param options perilune.SelftestOptions
---@return perilune.Rig
function rig.new(options)
  return setmetatable({ options = options, loans = {}, heard = {}, settled = {} }, Rig)
end

return rig
