-- beside_lcdd_spec.lua compares the events with LCDd's. This covers the picture, and what differs.
local lcdproc = require "support.lcdproc"

describe("the menu", function()
  local served, client

  --- The rows of the screen, with the icons in the first and last columns left out.
  local function rows()
    local lines = {}
    for line in served:text():gmatch("[^\n]+") do
      local after = utf8.offset(line, 20) or #line + 1
      table.insert(lines, (line:sub(utf8.offset(line, 2), after - 1):gsub(" +$", "")))
    end
    return lines
  end

  local function editing(item)
    client:tell(('menu_add_item "" it %s\nmenu_goto it'):format(item))
    return served
  end

  before_each(function()
    served = lcdproc.launch()
    client = served:client():tell("client_set -name Pump")
  end)

  it("lists each client that has items, and closes when the last one goes", function()
    assert.matches("Perilune", served:press("Escape"):text())
    local other = served:client():tell('client_set -name Fan\nmenu_add_item "" a action')
    client:tell('menu_add_item "" a action')
    served:press("Escape")
    assert.same({ "█ Menu ███████████", "Fan >", "Pump >" }, rows())
    served:press("Enter")
    other:close()
    assert.same({ "█ Menu ███████████", "Pump >" }, rows())
    client:close()
    assert.matches("Perilune", served:text())
  end)

  it("shows values at the right, hides what is hidden, and scrolls to the cursor", function()
    client:tell([[
      menu_add_item "" a ring Mode -strings "Day\tNight" -value 1
      menu_add_item "" b action Secret -is_hidden true
      menu_add_item "" c slider "A very long name indeed" -value 40
      menu_add_item "" d alpha PIN -value 1234 -password_char *
      menu_add_item "" e ip Host
      menu_goto ""]])
    local mode, level, pin = "Mode         Night", "A very long nam 40", "PIN           ****"
    assert.same({ "█ Pump ███████████", mode, level, pin }, rows())
    served:press("Up")
    assert.same({ mode, level, pin, "Host 192.168.1.245" }, rows())
  end)

  it("shows a slider's value and its bar", function()
    editing("slider Level -value 5 -maxvalue 10 -mintext lo -maxtext hi")
    assert.equal("Level              5\n\nlo████████        hi", served:text())
  end)

  it("says why it refuses a number or a text", function()
    editing("numeric Count -value 20 -maxvalue 25"):press("Up Enter")
    assert.equal("Count\n\n 30\nOut of range", served:text())
    client:tell('menu_del_item "" it')
    assert.matches("Too short$", editing("alpha Name -minlength 2"):press("Up Enter"):text())
    assert.equal("", client:heard())
  end)

  it("shows only the character of a password that is being chosen", function()
    assert.equal("PIN\n\n *3**", editing("alpha PIN -value 1234 -password_char *"):press("Right Up"):text())
  end)

  it("sends a text back in the encoding that it came in", function()
    for _, value in ipairs { "Bär", "B\228r" } do
      editing("alpha Name -value " .. value):press("Up Enter")
      assert.matches("update it C" .. value:sub(2) .. "\n", client:heard())
      client:tell('menu_del_item "" it')
    end
  end)

  it("edits an IPv6 address, and keeps the cursor in view", function()
    editing("ip Host -v6 true -value 2001:db8::1"):press(("Right "):rep(31) .. "Down Down")
    assert.equal("Host\n\n 0000:0000:0000:ffff", served:text())
    served:press("Enter")
    assert.matches("update it 2001:db8:0:0:0:0:0:ffff\n", client:heard())
  end)

  it("goes to an action by opening its menu with the cursor on it", function()
    client:tell('menu_add_item "" a action\nmenu_add_item "" b action\nmenu_goto b')
    served:press("Enter")
    assert.equal("menuevent select b", client:heard())
  end)

  it("opens at the main menu that a client chose, until that is deleted", function()
    client:tell('menu_add_item "" a action\nmenu_add_item "" m menu Mine\nmenu_set_main m')
    assert.matches("Mine", served:press("Escape"):text())
    served:press("Escape")
    assert.equal("menuevent enter m\nmenuevent leave m", client:heard())
    client:tell('menu_del_item "" m')
    assert.matches("Pump >", served:press("Escape"):text())
  end)

  it("does not let a client reach another's items", function()
    client:tell('menu_add_item "" a action')
    local other = served:client():tell('client_set -name other\nmenu_add_item "" b action')
    assert.equal("huh? Cannot find menu id", other:say("menu_goto a"))
    assert.equal("huh? Cannot find item", other:say('menu_del_item "" a'))
  end)
end)
