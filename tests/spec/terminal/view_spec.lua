local bare_panel = require "support.bare_panel"
local escape_parser = require "perilune.simulator.terminal.escape_parser"
local page = require "perilune.simulator.terminal.page"
local terminal = require "perilune.simulator.terminal"
local tmux = require "support.tmux"

-- Shows a panel, and logs what the panel sends. Key Y is fatal, and X ends the process abruptly.
local SHOW = [[
local panel = require("perilune.emulator").new(os.getenv("MODEL"))
local view
panel:write("\254\88Hello\254\126\1")
panel:attach(function(bytes)
  view:log("heard " .. table.concat({ bytes:byte(1, -1) }, " ") .. " \27[31m")
  if bytes == "Y" then _G.crashed = true end
  if bytes == "X" then os.exit(3) end
end)
view = assert(require("perilune.simulator.terminal").show(panel, {
  footer = "the footer", keymap = { B = "up" }, on_quit = function() _G.quit = true end,
}))
panel.clock:run_until(function() return _G.quit or _G.crashed end)
assert(not _G.crashed, "it crashed")
view:close()
panel:close()
]]

describe("the terminal view", function()
  local shell

  local function show(model, columns, rows)
    shell = tmux.open(columns, rows, { ["show.lua"] = SHOW })
    shell:type(('stty -g >before; MODEL=%s "$PERILUNE" exec show.lua\n'):format(model))
  end

  local function assert_restored()
    shell:type('stty -g | cmp - before && echo "modes" "restored"\n')
    shell:await("modes restored")
    assert.equal("0 0 1\n", shell:ask("display", "-p", "#{alternate_on} #{mouse_any_flag} #{cursor_flag}"))
  end

  after_each(function()
    if shell then shell:close() end
    shell = nil
  end)

  it("turns the mouse into touches, follows a resize, and quits on q", function()
    show("GLT240128", 120, 36)
    assert.matches("Click or drag to touch", shell:await("the footer"))
    shell:type("\27[<0;11;6M")
    shell:await("heard 1 21 22")
    shell:type("\27[<0;200;6m")
    shell:await("heard 2 239 22")
    shell:ask("resize-window", "-x", "100", "-y", "30")
    shell:await("the terminal is 100x30, and the GLT240128 needs 120x35")
    shell:ask("resize-window", "-x", "244", "-y", "72")
    shell:await("╭.*█.*the footer")
    shell:type("q")
    shell:await("heard 1 21 22.*heard 2 239 22[^\n]*\n%$")
    assert_restored()
  end)

  it("shows a character display's text, maps arrows, and survives being suspended", function()
    show("VK204-25", 80, 24)
    shell:await("│Hello               │")
    shell:type("\27[A")
    assert.matches("%[31m", shell:await("heard [%d ]*98"))
    shell:type("\26")
    shell:await("Stopped")
    assert_restored()
    shell:type("fg\n")
    shell:await("│Hello.*the footer")
    shell:type("\3")
    shell:await("%$%s*$")
    assert_restored()
  end)

  it("holds a key for as long as the mouse holds its cap", function()
    show("GLK19264A-7T-1U", 100, 24)
    shell:await("↑ +↓ +← +→ +Enter")
    shell:type("\27[<0;6;20M")
    shell:await("heard 72")
    shell:type("\27[<0;6;20m")
    shell:await("heard 104")
  end)

  for key, ending in pairs { y = "an error", x = "os.exit" } do
    it("restores the terminal after " .. ending, function()
      show("VK204-25", 80, 24)
      shell:await("the footer")
      shell:type(key)
      shell:await("%$%s*$")
      assert_restored()
    end)
  end

  it("says what size it needs", function()
    shell = tmux.open(80, 24)
    shell:type('"$PERILUNE" sim; echo "status $?"\n')
    shell:await("is 80x24, and the GLT240128 needs 120x35.*status 1")
  end)
end)

describe("the terminal's parts", function()
  it("print a frame in braille, a dot for a pixel", function()
    local panel = bare_panel.new("GLK19264A-7T-1U")
    panel:draw_line(0, 0, 3, 3)
    assert.matches("^╭─.-╮\n│⠑⢄" .. (" "):rep(94) .. "│\n", terminal.frame(panel))
  end)

  it("read a sequence that arrives in pieces, and skip other buttons", function()
    local events, rest = escape_parser.parse("A\27OB\27[<2;1;1M\27[<32;1")
    assert.same({ { key = "a" }, { key = "down" } }, events)
    assert.same({ { mouse = "drag", column = 12, row = 3 } }, (escape_parser.parse(rest .. "2;3M")))
  end)

  it("wrap wide text, and let none of it act on the terminal", function()
    assert.same({ "ab漢", "字c", "d" }, page.wrap("ab漢字c\nd", 4))
    assert.not_matches("\27", page.wrap("\27[2J\155\255", 80)[1])
  end)
end)
