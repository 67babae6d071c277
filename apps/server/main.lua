-- A server's front panel: its disks, its log, its address, and a restart. There is no server to start,
-- since it shows the machine that it runs on:
--
--   perilune run apps/server
--
-- It changes nothing, and only says what it would run, unless SERVER_ACTIONS=real is set. The manual's
-- recipes show how to give a service that right. SERVER_LOG=FILE follows a file in place of the journal.
local json = require "perilune.json"
local process = require "perilune.process"
local ui = require "perilune.ui"

local REFRESH_MS, TIMEOUT_MS, MOST_LOG_LINES = 10000, 5000, 200

local function failure_of(result, message)
  if not result then return message end
  if result.status == 0 then return nil end
  return result.errors:match("[^\n]+") or "It ended with status " .. result.status
end

--- Runs a program that prints JSON. Returns the value, or nil and a message.
local function query(...)
  local result, message = process.run { timeout = TIMEOUT_MS, ... }
  local failure = failure_of(result, message)
  if failure then return nil, failure end
  return json.decode(result.output)
end

local function read_disks(state)
  local found, problem = query("findmnt", "--json", "--list", "--real", "--output", "TARGET,SIZE,USE%")
  state.disks = {}
  state.disk_problem = problem or false
  for index, disk in ipairs(found and found.filesystems or {}) do
    state.disks[index] = { disk.target, disk.size or "", disk["use%"] or "", id = disk.target }
  end
end

local function read_address(state)
  for _, interface in ipairs(query("ip", "-json", "-4", "address", "show", "scope", "global") or {}) do
    local address = interface.addr_info and interface.addr_info[1]
    if address and address["local"] then
      state.network = { device = interface.ifname, address = address["local"], prefix = address.prefixlen }
      return
    end
  end
  state.network = false
end

local function follow_log(state, app)
  local function add(line)
    table.insert(state.log, line)
    if #state.log > MOST_LOG_LINES then table.remove(state.log, 1) end
  end
  local command = { "journalctl", "--follow", "--lines=50", "--output=cat" }
  if state.log_file then command = { "tail", "-n", 50, "-F", "--", state.log_file } end
  command.on_line = add
  while true do
    state.log = {}
    add(failure_of(process.run(command)) or "The log has ended.")
    app:sleep(REFRESH_MS)
  end
end

--- Everything that changes the machine goes through here.
local function act(state, app, question, command)
  if not app:confirm(question) then return end
  if not state.real_actions then
    return app:alert("Would run: " .. table.concat(command, " "), { title = "Nothing changed" })
  end
  command.timeout = 30000
  app:alert(failure_of(process.run(command)) or "Done")
  read_address(state)
end

local screens = {}

function screens.home(state, app)
  local function restart()
    local command = { "systemctl", "--no-ask-password", "start", "panel-reboot.service" }
    act(state, app, "Restart the server?", command)
  end
  return ui.screen {
    title = "Server", status = state.network and state.network.address,
    ui.menu {
      { "Disks", icon = "disk", go = "disks" },
      { "Log", icon = "info", go = "log" },
      { "Network", icon = "network", go = "network" },
      { "Restart", icon = "power", on_press = restart },
    },
  }
end

function screens.disks(state)
  local columns = { "Disk", { "Size", align = "right" }, { "Used", align = "right" } }
  local content = ui.table { columns = columns, rows = state.disks }
  if state.disk_problem then content = ui.text { state.disk_problem } end
  return ui.screen { title = "Disks", back = true, content }
end

function screens.log(state)
  return ui.screen { title = "Log", back = true, ui.text { state.log, follow = true } }
end

function screens.network(state, app)
  local network = state.network
  if not network then return ui.screen { title = "Network", back = true, "No address" } end
  local function change(address)
    act(state, app, ("Change to %s?"):format(address), {
      "nmcli", "device", "modify", network.device, "ipv4.method", "manual",
      "ipv4.addresses", address .. "/" .. network.prefix,
    })
  end
  return ui.screen {
    title = "Network", status = network.device, back = true,
    ui.text_input { "IP", format = "ipv4", value = network.address, on_change = change },
  }
end

return ui.app {
  screens = screens,
  start = "home",
  state = {
    disks = {}, disk_problem = false, log = {}, network = false,
    log_file = os.getenv("SERVER_LOG") or false,
    real_actions = os.getenv("SERVER_ACTIONS") == "real",
  },
  idle = { after = 120000, screen = "home", backlight = 60 },
  on_start = function(state, app)
    local function refresh()
      read_disks(state)
      read_address(state)
    end
    app:after(0, refresh)
    app:every(REFRESH_MS, refresh)
    follow_log(state, app)
  end,
}
