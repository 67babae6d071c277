-- A session's alerts: messages that wait their turn above whichever screen is current.
local button = require "perilune.ui.widgets.button"
local dialog = require "perilune.ui.widgets.dialog"

local alerts = {}

local MOST_WAITING = 8

---@alias perilune.Alert { text: string, title: string?, ms: number? }

local function find(queue, wanted)
  for index, alert in ipairs(queue) do
    if alert.text == wanted.text and alert.title == wanted.title then return index end
  end
end

local dismiss

--- An alert's time runs only while it is showing.
local function time_first(session)
  local alert = session.place.alerts[1]
  if session.cancel_alert then session.cancel_alert() end
  session.cancel_alert = alert and alert.ms
    and session.host:after(alert.ms, function() dismiss(session, alert) end)
end

function dismiss(session, alert)
  local index = find(session.place.alerts, alert)
  if index then table.remove(session.place.alerts, index) end
  if index == 1 then time_first(session) end
end

--- Queues an alert; one that is there already only starts its time again.
---@param session perilune.Session
---@param alert perilune.Alert
---@return function dismiss
function alerts.raise(session, alert)
  local queue = session.place.alerts
  local index = find(queue, alert)
  if not index then
    if #queue == MOST_WAITING then table.remove(queue, 2) end
    if session.on_alert then session.on_alert() end
  end
  queue[index or #queue + 1] = alert
  if queue[1] == alert then time_first(session) end
  return function() dismiss(session, alert) end
end

--- The dialog for the alert that is showing, if one is.
---@param session perilune.Session
---@return perilune.Element?
function alerts.dialog(session)
  local alert, theme = session.place.alerts[1], session.theme
  return alert and dialog {
    id = "alert " .. alert.text, title = alert.title, alert.text,
    (theme.touch or theme.keys) and button { "OK", on_press = function() dismiss(session, alert) end },
  }
end

return alerts
