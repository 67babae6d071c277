-- Runs one line from a client. The commands about screens, widgets and menus have their own files.
local backlight = require "perilune.lcdproc.state.backlight"
local tokens = require "perilune.lcdproc.commands.tokens"

local commands = {}

--- `words` is the whole line, so its first entry is the command's name.
---@alias perilune.lcdproc.Command fun(server: perilune.lcdproc.Server, client: perilune.lcdproc.Client,
---  words: string[])

---@type table<string, perilune.lcdproc.Command>
local handlers = {}

-- Clients match this word for word, and some refuse any other version.
local GREETING = "connect LCDproc 0.5.9 protocol 0.3 lcd wid %d hgt %d cellwid %d cellhgt %d"

local ALLOWED_BEFORE_HELLO = { hello = true, bye = true, test_func = true }

function handlers.hello(server, client, words)
  if #words > 1 then client:refuse("extra parameters ignored") end
  local size = server.size
  client.greeted = true
  client:send(GREETING:format(size.columns, size.rows, size.cell_width, size.cell_height))
end

function handlers.bye(_, client) client.leaving = true end

function handlers.noop(_, client) client:send("noop complete") end

function handlers.info(server, client, words)
  if #words > 1 then client:refuse("Extra arguments ignored...") end
  client:send(server.description)
end

function handlers.test_func(_, client, words)
  for index, word in ipairs(words) do client:send(("test_func_func:  %d -> %s"):format(index - 1, word)) end
end

local function read_number(client, word)
  local number, too_large = tokens.integer(word)
  if too_large then
    client:refuse("number argument: Numerical result out of range")
  elseif not number then
    client:refuse("invalid parameter...")
  end
  return number
end

function handlers.sleep(_, client, words)
  if #words ~= 2 then return client:refuse("Usage: sleep <secs>") end
  local seconds = read_number(client, words[2])
  if not seconds then return end
  client:send(("sleeping %d seconds"):format(math.max(1, math.min(seconds, 60))))
  client:refuse("ignored (not fully implemented)")
end

function handlers.client_set(_, client, words)
  if #words ~= 3 then return client:refuse("Usage: client_set -name <name>") end
  -- LCDd takes each word in turn for an option, so a wrong option gets a second reply.
  local option, value = words[2]:gsub("^%-", ""), words[3]
  if option == "name" then
    client.name = value
    return client:accept()
  end
  client:refuse(("invalid parameter (%s)"):format(option))
  client:refuse(("invalid parameter (%s)"):format((value:gsub("^%-", ""))))
end

local function claim_key(server, client, name, exclusive)
  if not server:is_key_free(name, exclusive) then
    return client:refuse(('Could not reserve key "%s"'):format(name))
  end
  local claim = client.keys[name] or client:allocate("keys", name)
  if not claim then return end
  claim.exclusive = exclusive
  client.keys[name] = claim
end

function handlers.client_add_key(server, client, words)
  if #words < 2 then return client:refuse("Usage: client_add_key [-exclusively|-shared] {<key>}+") end
  local option = words[2]:find("^%-") and words[2]
  if option and option ~= "-shared" and option ~= "-exclusively" then
    client:refuse("Invalid option: " .. option)
  end
  for index = option and 3 or 2, #words do
    claim_key(server, client, words[index], option == "-exclusively")
  end
  client:accept()
end

function handlers.client_del_key(_, client, words)
  if #words < 2 then return client:refuse("Usage: client_del_key {<key>}+") end
  for index = 2, #words do
    local name = words[index]
    if client.keys[name] then client:free(client.keys[name]) end
    client.keys[name] = nil
  end
  client:accept()
end

function handlers.backlight(server, client, words)
  if #words ~= 2 then return client:refuse("Usage: backlight {on|off|toggle|blink|flash}") end
  if words[2] ~= "open" then backlight.set(client.backlight, words[2]) end
  server:changed()
  client:accept()
end

local OUTPUT_WORDS = { on = ~0, off = 0 }

function handlers.output(server, client, words)
  if #words ~= 2 then return client:refuse("Usage: output {on|off|<num>}") end
  local mask = OUTPUT_WORDS[words[2]] or read_number(client, words[2])
  if not mask then return end
  server.outputs = mask
  server:changed()
  client:accept()
end

for _, group in ipairs { "screens", "widgets", "menus" } do
  for name, handler in pairs(require("perilune.lcdproc.commands." .. group)) do handlers[name] = handler end
end

--- Any web page can make a browser post lines to this port. Such a request begins with these.
local function is_from_browser(line)
  return line:find("^%u+ /%S* HTTP/%d") or line:find("^[Hh]ost: ")
end

--- Runs a line, and sends its replies to the client.
---@param server perilune.lcdproc.Server
---@param client perilune.lcdproc.Client
---@param line string
function commands.run(server, client, line)
  if line == "" then return end
  if not client.greeted and is_from_browser(line) then
    client.leaving = true
    return client:refuse("This is an LCDproc server, not a web server")
  end
  local words = tokens.split(line)
  if not words then return client:refuse("Could not parse command") end
  local name = words[1] or "(null)"
  if not handlers[name] then return client:refuse(('Invalid command "%s"'):format(name)) end
  if not client.greeted and not ALLOWED_BEFORE_HELLO[name] then
    return client:refuse(('Function returned error "%s"'):format(name))
  end
  handlers[name](server, client, words)
end

return commands
