-- Turns what a terminal sends into keys and mouse events.
local escape_parser = {}

local LONGEST_SEQUENCE = 32

local by_final = { A = "up", B = "down", C = "right", D = "left", H = "home", F = "end" }
local by_number = { ["1"] = "home", ["7"] = "home", ["4"] = "end", ["8"] = "end" }
local by_character = { ["\r"] = "enter", ["\n"] = "enter", [" "] = "enter", ["\4"] = "ctrl-d" }

---@class perilune.terminal.Event
---@field key? string a name such as "up", or a lower-case character
---@field mouse? "press"|"drag"|"release" of the left button
---@field column? integer from 1
---@field row? integer from 1

local function mouse_event(parameters, final)
  local button, column, row = parameters:match("^<(%d%d?%d?);(%d%d?%d?%d?);(%d%d?%d?%d?)$")
  if not button then return nil end
  local MODIFIERS, MOTION = 4 | 8 | 16, 32
  button = tonumber(button) & ~MODIFIERS
  if button & ~MOTION ~= 0 then return nil end
  local action = button == MOTION and "drag" or "press"
  if final == "m" then action = "release" end
  return { mouse = action, column = tonumber(column), row = tonumber(row) }
end

local function sequence_event(parameters, final)
  if final == "M" or final == "m" then return mouse_event(parameters, final) end
  local key = final == "~" and by_number[parameters] or by_final[final]
  return key and { key = key }
end

--- The events in `bytes`, and any unfinished sequence at its end, to put before the next bytes.
---@param bytes string
---@return perilune.terminal.Event[] events, string rest
function escape_parser.parse(bytes)
  local events, at = {}, 1
  while at <= #bytes do
    local parameters, final, after = bytes:match("^\27[%[O]([0-?]*)([@-~])()", at)
    if final then
      events[#events + 1] = sequence_event(parameters, final)
    elseif bytes:find("^\27$", at) or bytes:find("^\27[%[O][0-?]*$", at) then
      return events, #bytes - at < LONGEST_SEQUENCE and bytes:sub(at) or ""
    else
      local character = bytes:sub(at, at)
      if character ~= "\27" then
        events[#events + 1] = { key = by_character[character] or character:lower() }
      end
    end
    at = after or at + 1
  end
  return events, ""
end

return escape_parser
