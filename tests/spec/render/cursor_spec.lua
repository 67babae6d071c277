local planned = require "support.planned"

describe("the cursor of a character display", function()
  local panel

  local function show(text, x, style)
    local picture = panel:frame(function(f)
      f:text(0, 1, nil, text)
      f:cursor(x, 1, style)
    end)
    local bytes = panel.planner:plan(picture)
    panel:play(bytes)
    return bytes, picture
  end

  local function cursor() return panel.emulator:status().cursor end

  before_each(function() panel = planned.new("MOS-AL204") end)

  it("appears, changes its style and goes", function()
    show("Name", 2)
    assert.same({ x = 2, y = 1, underline = true, block = false }, cursor())
    local bytes = show("Name", 2, "block")
    assert.same({ underline_cursor_off = 1, block_cursor_on = 1 }, panel:tally(bytes))
    assert.same({ block_cursor_off = 1 }, panel:tally((show("Name"))))
    assert.is_nil(cursor())
  end)

  it("costs nothing while it rests, and nothing extra while it follows typing", function()
    show("Na", 2)
    assert.equal("", (show("Na", 2)))
    assert.equal("m", (show("Nam", 3)))
    assert.equal(2, #show("Nam", 2))
  end)

  it("is back in its place after every slice of the refresh", function()
    local _, picture = show("Name", 2)
    repeat
      local bytes, ended = panel.planner:refresh(picture, 14)
      panel:play(bytes)
      assert.is_nil(panel:tally(bytes).underline_cursor_off)
      assert.same({ x = 2, y = 1, underline = true, block = false }, cursor())
    until ended
  end)

  it("is an underline on an OLED, which has no block", function()
    panel = planned.new("MOS-AO204")
    show("Name", 2, "block")
    assert.is_true(cursor().underline)
  end)

  it("is not shown outside the clip, or under something painted later", function()
    panel:show(function(f)
      f:cursor(3, 0)
      f:text(0, 0, nil, "Dialog")
      f:clip(0, 0, 5, 1)
      f:cursor(7, 0)
    end)
    assert.is_nil(cursor())
  end)
end)
