local planned = require "support.planned"

local function stripes(n) return string.char(n):rep(8) end

local function row_of(shapes, priorities)
  return function(f)
    for index, shape in ipairs(shapes) do
      f:glyph(index - 1, 0, stripes(shape), "#", priorities and priorities[index])
    end
  end
end

local function cell_of(canvas, x, y) return canvas:crop(x * 5, y * 8, 5, 8) end

describe("a character display", function()
  local panel
  before_each(function()
    panel = planned.new("MOS-AL204")
    panel:show()
  end)

  it("gets a custom character only for an accent that its ROM lacks", function()
    local bytes = panel:show(function(f) f:text(0, 0, nil, "ü é é") end)
    assert.equal(1, panel:tally(bytes).define_character)
  end)

  it("spends no custom character on a Cyrillic letter that looks like a Latin one", function()
    local bytes, picture = panel:show(function(f) f:text(0, 0, nil, "МОСКВА") end)
    assert.is_true((panel:tally(bytes).define_character or 0) <= 1)
    assert.matches("МОСКВА", picture:text_shown())
  end)

  it("keeps each glyph's slot while others come and go", function()
    panel:show(row_of { 1, 2, 3 })
    assert.equal(1, panel:tally(panel:show(row_of { 4, 3, 1 })).define_character)
    assert.is_nil(panel:tally(panel:show(row_of { 2, 4 })).define_character)
  end)

  it("shows the fallback of the least important glyph when a ninth is wanted", function()
    local _, picture = panel:show(row_of({ 1, 2, 3, 4, 5, 6, 7, 8, 9 }, { 1, 1, -1 }))
    assert.matches("^[^#]+#[^#]+$", (panel.emulator:text():match("[^\n]*")))
    assert.equal(cell_of(picture:canvas(), 8, 0), cell_of(panel.emulator:canvas(), 8, 0))
  end)

  it("spells a ninth accent with its plain letter", function()
    local _, picture = panel:show(function(f) f:text(0, 0, nil, "àáâãåçèéê") end)
    assert.equal("àáâãåçèée", picture:text_shown():match("[^\n]*"))
  end)

  it("draws a solid block without code 255", function()
    assert.is_nil(panel:show(function(f) f:text(0, 0, nil, "█") end):find("\255"))
  end)

  it("never shows a glyph in a cell that had another and wants a third", function()
    math.randomseed(5)
    panel:show(function(f) f:text(0, 0, nil, "#") end)
    local fallback = cell_of(panel.emulator:canvas(), 0, 0)
    for _ = 1, 30 do
      local shapes = {}
      for index = 1, 8 do shapes[index] = math.random(12) end
      panel:show(row_of { 8, 7, 6, 5, 4, 3, 2, 1 })
      local before, picture = panel.emulator:canvas(), panel:frame(row_of(shapes))
      for _, item in ipairs((panel.model:decode(panel.planner:plan(picture)))) do
        panel:play(item.bytes)
        local now = panel.emulator:canvas()
        for x = 0, 7 do
          local cell = cell_of(now, x, 0)
          local wanted = cell_of(picture:canvas(), x, 0)
          assert.is_true(cell == cell_of(before, x, 0) or cell == wanted or cell == fallback)
        end
      end
    end
  end)
end)
