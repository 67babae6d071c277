-- The `app` that views and handlers are given.
local definition = require "perilune.app.definition"
local properties = require "perilune.ui.properties"

local interface = {}

--- What a session needs from whoever runs it: the live runner's scope, or the compiler.
---@class perilune.Host
---@field call fun(self, handler: function, ...) runs a handler, which may wait
---@field protect fun(self, fn: function, ...): boolean, any runs what may not wait, like pcall
---@field now fun(self): number
---@field after fun(self, ms: number, fn: function): function
---@field every fun(self, ms: number, fn: function): function
---@field sleep fun(self, ms: number)
---@field wait fun(self, start: fun(resume: function)): any pauses the handler until `resume` is called
---@field beep fun(self, hz: integer, ms: integer)
---@field notify fun(self, text: string)
---@field quit fun(self)
---@field get_display fun(self): perilune.Display

---@class perilune.App
---@field display perilune.Display
---@field model perilune.Model
local App = {}

-- What stands behind each `app` is kept here, where the app's code cannot reach it.
local sessions = setmetatable({}, { __mode = "k" })
local hosts = setmetatable({}, { __mode = "k" })
local alerts = setmetatable({}, { __mode = "k" })

local function get_member(app, name)
  if name == "model" then return sessions[app].model end
  if name == "display" then return hosts[app]:get_display() end
  return App[name]
end

local metatable = { __index = get_member, __name = "app" }

--- Checks a method's receiver and arguments, given as name, type and value in turn.
local function check(app, method, ...)
  if not sessions[app] then error(("write app:%s(...), with a colon"):format(method), 3) end
  for index = 1, select("#", ...), 3 do
    local problem = properties.mismatch(select(index, ...))
    if problem then error(("app:%s: %s"):format(method, problem), 3) end
  end
end

--- Shows a screen. If it is already on the trail, this returns to it and gives it the new value.
---@param name string
---@param value? any passed to the screen's view, after `state` and `app`
function App:go(name, value)
  check(self, "go")
  local problem = definition.missing_screen(sessions[self].definition, name)
  if problem then error("app:go: " .. problem, 2) end
  sessions[self]:go(name, value)
end

--- Returns to the screen before this one, if there is one. That screen keeps its value.
function App:back()
  check(self, "back")
  sessions[self]:back()
end

--- Calls `fn` once, after `ms` milliseconds.
---@param ms number
---@param fn function
---@return function cancel
function App:after(ms, fn)
  check(self, "after", "ms", "size", ms, "fn", "function", fn)
  return hosts[self]:after(ms, fn)
end

--- Calls `fn` every `ms` milliseconds, skipping a turn if the last has not finished.
---@param ms number
---@param fn function
---@return function cancel
function App:every(ms, fn)
  check(self, "every", "ms", "size", ms, "fn", "function", fn)
  return hosts[self]:every(math.max(1, ms), fn)
end

--- Shows the changes so far and pauses this handler; everything else carries on.
---@param ms number
function App:sleep(ms)
  check(self, "sleep", "ms", "size", ms)
  hosts[self]:sleep(ms)
end

--- Sounds the buzzer, on models that have one.
---@param hz? number 880 by default
---@param ms? number 100 by default
function App:beep(hz, ms)
  hz, ms = hz or 880, ms or 100
  check(self, "beep", "hz", "size", hz, "ms", "size", ms)
  hosts[self]:beep(math.floor(math.min(hz, 65535)), math.floor(math.min(ms, 65535)))
end

--- Shows a message above whichever screen is current, until OK or it has been seen for `ms`.
---@param text string
---@param options? { title: string?, ms: number? }
---@return function dismiss
function App:alert(text, options)
  options = options or {}
  check(self, "alert", "text", "string|number", text, "options", "table", options)
  local problem = properties.problem(options, { title = "string", ms = "size" })
  if problem then error("app:alert: " .. problem, 2) end
  return alerts[self]:raise { text = tostring(text), title = options.title or nil, ms = options.ms or nil }
end

--- Asks a question in a Yes/No dialog, and pauses this handler until it is answered.
---@param text string
---@return boolean yes false for No, and if the dialog is cancelled or the app returns to its idle screen
function App:confirm(text)
  check(self, "confirm", "text", "string|number", text)
  local model = sessions[self].model
  if not model.touch and #model.keys == 0 then
    error(("app:confirm: the %s has no keys or touch screen to answer with"):format(model.name), 2)
  end
  return alerts[self]:ask(tostring(text))
end

--- Tells whoever is listening: a line on standard output, or from a compiled app down the cable.
--- A line break in the text is written as `\010` or `\013`, so that it cannot start another message.
---@param text string
function App:notify(text)
  check(self, "notify", "text", "string|number", text)
  hosts[self]:notify((tostring(text):gsub("[\n\r]", { ["\n"] = "\\010", ["\r"] = "\\013" })))
end

--- Stops the app.
function App:quit()
  check(self, "quit")
  hosts[self]:quit()
end

---@param session perilune.Session
---@param host perilune.Host
---@param session_alerts perilune.Alerts
---@return perilune.App
function interface.new(session, host, session_alerts)
  local app = setmetatable({}, metatable)
  sessions[app] = session
  hosts[app] = host
  alerts[app] = session_alerts
  return app
end

return interface
