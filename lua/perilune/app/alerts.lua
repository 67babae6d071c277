-- Alerts and Yes/No questions. They are shown one at a time, above whichever screen is current.
local closing = require "perilune.util.closing"

local alerts = {}

alerts.MOST_WAITING = 1000

--- Plain data, since it is part of a session's place.
---@class perilune.Alert
---@field text string
---@field title? string
---@field ms? number how long it is shown for
---@field is_question? boolean

--- The alerts of one loading of an app.
---@class perilune.Alerts
---@field private session perilune.Session
---@field private host perilune.Host
---@field private events perilune.Emitter the session's
---@field private cancel_timer? function
local Alerts = {}
Alerts.__index = Alerts

--- For each question, the function that resumes the handler that asked it.
---@type table<perilune.Alert, fun(answer: boolean)>
local askers = setmetatable({}, { __mode = "k" })

---@param session perilune.Session
---@param host perilune.Host
---@param events perilune.Emitter
---@return perilune.Alerts
function alerts.new(session, host, events)
  return setmetatable({ session = session, host = host, events = events }, Alerts)
end

--- Alerts with the same words count as one. Questions never do, since each has a handler waiting.
local function is_same(a, b)
  if a.is_question or b.is_question then return a == b end
  return a.text == b.text and a.title == b.title
end

local function find(queue, wanted)
  for index, alert in ipairs(queue) do
    if is_same(alert, wanted) then return index end
  end
end

local dismiss

--- An alert's time runs only while it is showing.
local function restart_timer(self)
  if self.cancel_timer then self.cancel_timer() end
  self.cancel_timer = nil
  local alert = self.session.place.alerts[1]
  if alert and alert.ms then
    self.cancel_timer = self.host:after(alert.ms, function() dismiss(self, alert) end)
  end
end

function dismiss(self, alert)
  local queue = self.session.place.alerts
  local index = find(queue, alert)
  if index then table.remove(queue, index) end
  if index == 1 then restart_timer(self) end
end

local function answer(self, question, yes)
  dismiss(self, question)
  local resume = askers[question]
  if resume then resume(yes) end
end

--- Drops the alert that has waited longest. The first in the queue is showing, so it stays.
local function drop_oldest(self)
  local alert = self.session.place.alerts[2]
  self.events:emit("alert_dropped", alert)
  answer(self, alert, false)
end

--- Queues an alert. If it is already in the queue, only its time starts again.
---@param alert perilune.Alert
---@return function dismiss
function Alerts:raise(alert)
  local queue = self.session.place.alerts
  local index = find(queue, alert)
  if index then
    queue[index] = alert
  else
    table.insert(queue, alert)
    self.events:emit("alert")
  end
  if queue[1] == alert then restart_timer(self) end
  if #queue > alerts.MOST_WAITING then drop_oldest(self) end
  return function() dismiss(self, alert) end
end

--- Queues a question, and pauses the calling handler until it is answered.
---@param text string
---@return boolean yes
function Alerts:ask(text)
  local question = { text = text, is_question = true }
  -- The question goes away with its handler, if that is stopped or is not allowed to wait.
  local _ <close> = closing(function()
    askers[question] = nil
    dismiss(self, question)
  end)
  return self.host:wait(function(resume)
    askers[question] = resume
    self:raise(question)
  end)
end

--- Answers No to every question that is waiting.
function Alerts:decline_questions()
  local questions = {}
  for _, alert in ipairs(self.session.place.alerts) do
    if alert.is_question then table.insert(questions, alert) end
  end
  for _, question in ipairs(questions) do answer(self, question, false) end
end

-- Many apps never show an alert, so its widgets are loaded on first use.
local function button(properties) return require("perilune.ui.widgets.button")(properties) end
local function dialog(properties) return require("perilune.ui.widgets.dialog")(properties) end

local function question_dialog(self, question)
  local function reply(yes)
    return function()
      -- The next question may have the same words, and must not open with the focus on Yes.
      table.remove(self.session:visit().focus)
      answer(self, question, yes)
    end
  end
  return dialog {
    id = "question " .. question.text,
    on_cancel = reply(false),
    question.text,
    button { "No", on_press = reply(false) },
    button { "Yes", on_press = reply(true) },
  }
end

--- The dialog for the alert or question that is showing, if there is one.
---@return perilune.Element?
function Alerts:dialog()
  local alert = self.session.place.alerts[1]
  if not alert then return nil end
  if alert.is_question then return question_dialog(self, alert) end
  local theme = self.session.theme
  local has_input = theme.touch or theme.keys
  return dialog {
    id = "alert " .. alert.text,
    title = alert.title,
    alert.text,
    has_input and button { "OK", on_press = function() dismiss(self, alert) end },
  }
end

return alerts
