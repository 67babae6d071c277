local apps = require "support.apps"
local reading_through = require "support.reading_through"

local COLUMNS = 'columns = { "Disk", { "Size", align = "right" } }, '
local SELECT = "on_select = function(index, row) state.chosen = index .. ' ' .. row[1] end"

local function disks(count)
  local rows = {}
  for index = 1, count do rows[index] = { "sd" .. index, index .. "G" } end
  return rows
end

local function launch(rows, more, model)
  return apps.screen(("ui.table { %s rows = state.rows, %s }"):format(COLUMNS, more or ""),
    model or apps.CELLS, { rows = rows })
end

describe("a table", function()
  it("aligns its columns under their headings", function()
    assert.equal("Disk            Size\nsda             4.0T\nnvme0            12G",
      launch({ { "sda", "4.0T" }, { "nvme0", "12G" } }):text())
  end)

  it("scrolls under its headings, with no cursor when there is nothing to choose", function()
    assert.equal("Disk           Size↑\nsd2              2G\nsd3              3G\nsd4              4G↓",
      launch(disks(9)):press("down"):text())
  end)

  for _, model in ipairs { apps.TOUCH, apps.KEYS, "LK162-12" } do
    it("reaches and chooses its last row on the " .. model, function()
      local panel = launch(disks(9), SELECT, model)
      assert.matches("^ ?Disk.*sd9", table.remove(reading_through.screens(panel, "down")))
      if panel.model.touch then panel:tap("sd9") else panel:press("enter") end
      assert.equal("9 sd9", panel.state.chosen)
    end)
  end

  it("moves its cursor a page by left and right", function()
    assert.equal("4 sd4", launch(disks(20), SELECT):press("right", "right", "left", "enter").state.chosen)
  end)

  it("cuts text before numbers, and slides the cut cells of the current row", function()
    local panel = launch { { "Western Digital Red Plus", "4000.0G" }, { "Seagate IronWolf Pro", "8000.0G" } }
    assert.matches("\n>Western Di… 4000.0G\n Seagate Ir… 8000.0G$", panel:text())
    assert.matches("\n>al Red Plus 4000.0G\n Seagate Ir…", panel:advance(17 * 300):text())
  end)

  it("keeps the cursor and the view on their rows when the rows change", function()
    local panel = launch(disks(20), SELECT):press("down", "down", "down", "down")
    local before = panel:text()
    table.insert(panel.state.rows, 1, { "new", "1G" })
    assert.equal(before, panel:text())
    assert.equal("6 sd5", panel:press("enter").state.chosen)
  end)

  it("follows a row by its id, however far it moves", function()
    local rows = disks(500)
    for index, row in ipairs(rows) do row.id = index end
    local panel = launch(rows, SELECT):press("down")
    table.sort(panel.state.rows, function(a, b) return a.id > b.id end)
    assert.equal("499 sd2", panel:advance(0):press("enter").state.chosen)
  end)

  it("turns its own pages on a display with no input", function()
    local panel = launch(disks(2), "", "MOS-AL162")
    assert.matches("sd2", panel:advance(4000):text())
    assert.matches("sd1", panel:advance(4000):text())
  end)

  it("reads only a few of its rows", function()
    local panel = apps.launch([[
      local reads = 0
      local rows = setmetatable({}, {
        __len = function() return 100000 end,
        __index = function(_, index)
          reads = reads + 1
          assert(reads < 200, "it read too many rows")
          return index >= 1 and index <= 100000 and { "sd" .. index } or nil
        end,
      })
      return ui.app { screens = { only = function()
        reads = 0
        return ui.screen { ui.table { columns = { "Disk" }, rows = rows, on_select = print } }
      end } }]], { model = apps.CELLS })
    assert.matches(">sd3", panel:press("down", "down"):text())
  end)

  it("shows missing readings as dashes, false as a blank, and only headings when it is empty", function()
    assert.equal("Disk            Size\na                 --\nb                 --\nc",
      launch({ { "a", 0 / 0 }, { "b" }, { "c", false } }):text())
    assert.equal("Disk            Size", launch({}, SELECT):press("down", "enter"):text())
  end)

  for content, expected in pairs {
    ["ui.table { rows = {} }"] = "it needs columns",
    ['ui.table { columns = { { "A", algin = "right" } } }'] = "column 1: there is no property 'algin'",
    ['ui.table { columns = { "A" }, rows = { "x" } }'] = "row 1 must be a list of cells",
    ['ui.table { columns = { "A" }, rows = { { {} } } }'] = "row 1: cell 1 must be a string or a number",
  } do
    it("names the mistake in " .. content, function()
      assert.matches("main.lua:1: ui.table: " .. expected, apps.failure(apps.screen, content), 1, true)
    end)
  end
end)
