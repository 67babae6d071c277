local testing = require "perilune.testing"

local PICTURES = "apps/server/spec/"

local OUTPUTS = {
  findmnt = [[{"filesystems": [
    {"target": "/", "size": "58.4G", "use%": "31%"},
    {"target": "/boot", "size": "511M", "use%": "12%"},
    {"target": "/srv/backup", "size": "3.6T", "use%": "94%"},
    {"target": "/mnt/away", "size": null, "use%": null}
  ]}]],
  ip = '[{"ifname": "eth0", "addr_info": [{"local": "192.0.2.7", "prefixlen": 24}]}]',
}

--- Returns the panel, and a machine with its `journal` and the `changes` that were asked of it.
local function launch(options)
  local machine = { changes = {} }
  options = options or {}
  function options.process(program)
    if OUTPUTS[program[1]] then return { output = OUTPUTS[program[1]] } end
    if program[1] == "journalctl" then
      machine.journal = program
      return { output = "Started the nightly backup.\n", keep_running = true }
    end
    table.insert(machine.changes, table.concat(program, " "))
    return machine.result or {}
  end
  return testing.launch("apps/server", options), machine
end

describe("the server's panel", function()
  it("shows the disks in a table", function()
    local panel = launch():assert_picture(PICTURES .. "home.png")
    panel:tap("Disks"):assert_picture(PICTURES .. "disks.png")
    assert.matches("/srv/backup%s+3.6T%s+94%%", panel:text())
  end)

  it("follows the log", function()
    local panel, machine = launch { screen = "log" }
    for number = 1, 300 do machine.journal:write(("Copied \27[32mpart %d\27[0m.\n"):format(number)) end
    panel:assert_picture(PICTURES .. "log.png")
    assert.matches("Copied part 300.", panel:text())
    assert.equal(200, #panel.state.log)
  end)

  it("changes nothing by default", function()
    local panel, machine = launch()
    panel:tap("Restart"):assert_picture(PICTURES .. "restart.png")
    assert.matches("Nothing changed.*Would run", panel:tap("Yes"):text())
    assert.same({}, machine.changes)
  end)

  it("restarts only after a yes, once that is allowed, and shows a refusal", function()
    local panel, machine = launch { state = { real_actions = true } }
    panel:tap("Restart"):tap("No")
    assert.same({}, machine.changes)
    machine.result = { status = 1, errors = "Access denied\n" }
    assert.matches("Access denied", panel:tap("Restart"):tap("Yes"):text())
    assert.same({ "systemctl --no-ask-password start panel-reboot.service" }, machine.changes)
  end)

  it("edits the address by keys", function()
    local panel, machine = launch { model = "GLK19264A-7T-1U", state = { real_actions = true } }
    panel:press("down", "down", "enter", "enter", "right", "right", "right", "up")
    panel:assert_picture(PICTURES .. "address.png"):press("enter")
    assert.matches("Change to 192.0.2.8?", panel:text(), 1, true)
    panel:press("right", "enter")
    assert.equal("nmcli device modify eth0 ipv4.method manual ipv4.addresses 192.0.2.8/24",
      machine.changes[1])
  end)

  it("says so when a program is missing", function()
    local panel = testing.launch("apps/server", { process = function() return nil, "not installed" end })
    assert.matches("cannot run findmnt", panel:go("disks"):text())
    assert.matches("cannot run journalctl", panel:go("log"):text())
    assert.matches("No address", panel:go("network"):text())
  end)
end)
