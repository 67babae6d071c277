local apps = require "support.apps"
local telephone = require "support.telephone"

local type_in = telephone.type

local function input(properties)
  return ('ui.text_input { "Key", value = state.v, on_change = set "v", %s }'):format(properties or "")
end

local PRINTABLE = ""
for code = 32, 126 do PRINTABLE = PRINTABLE .. string.char(code) end

local function sorted(text)
  local characters = {}
  for character in text:gmatch("[ -~]") do characters[character] = true end
  return (PRINTABLE:gsub(".", function(character) return characters[character] and character or "" end))
end

describe("a text input on twelve keys", function()
  local function launch(properties, value)
    return telephone.screen(input(properties), { keymap = "4x3", state = { v = value or "" } })
  end

  it("types letters after enter is held, and then digits again", function()
    local panel = type_in(launch():hold("#"), "222232#2")
    assert.matches("abc: Ada[a]", panel:text(), 1, true)
    assert.equal("Ada 22", type_in(type_in(panel, "*0"):hold("#"):hold("#"), "22#").state.v)
  end)

  it("offers every printable ASCII character", function()
    local panel, seen = launch():hold("#"), ""
    for key in ("1234567890"):gmatch(".") do
      for _ = 1, key:find("[01]") and 20 or 9 do seen = seen .. panel:press(key):text():match(".*%[(.)%]") end
      panel:press("*")
    end
    assert.equal(PRINTABLE, sorted(seen))
  end)

  it("starts with letters if it takes no digits, in any alphabet", function()
    assert.equal("BD", type_in(launch('characters = "ABCD"'), "#2293##").state.v)
    assert.equal("бр", type_in(launch('characters = "абвгдежзиклмнопр"'), "#2299##").state.v)
  end)

  it("is edited in the middle", function()
    local panel = type_in(launch("", "1945"):hold("#"):hold("#"), "44*2")
    assert.equal("2745", type_in(panel:hold("#"), "7#").state.v)
  end)

  it("shows a secret's letter only while it is being chosen", function()
    local panel = type_in(launch("secret = true", "old"):hold("#"), "22")
    assert.matches("***[b]", panel:text(), 1, true)
    assert.matches("****_", panel:press("#"):text(), 1, true)
  end)
end)

describe("a text input on a small display", function()
  local function launch(content, value)
    return telephone.screen(content, { model = "LK162-12", keymap = "4x3", state = { v = value } })
  end

  it("shows all of a date that is being edited", function()
    local panel = launch('title = "T", ' .. input('format = "date"'), "2027-02-28"):press("#")
    assert.matches("[2027]02-28", panel:text(), 1, true)
  end)

  it("shows all of an address beside the arrow of a screen that scrolls", function()
    local panel = launch(input('format = "ipv4"') .. ', ui.button "Save"', "192.168.100.200")
    assert.matches("192.168.100.200↓", panel:text(), 1, true)
    assert.matches("192]168.100.200↓", panel:press("#"):text(), 1, true)
    assert.matches("192.168.100[201↓", type_in(panel, "192168100201"):text(), 1, true)
  end)

  it("marks where the start of a long text is left out", function()
    assert.matches("….*y%[z%]", launch(input(), "abcdefghijklmnopqrstuvwxyz"):press("#"):text())
  end)
end)

describe("a text input", function()
  it("offers every printable ASCII character on its keyboard", function()
    local panel = apps.screen('ui.text_input { value = "" }'):tap(120, 10)
    local seen = panel:text() .. panel:tap("ABC"):text() .. panel:tap("123"):text()
    assert.equal(PRINTABLE, sorted(seen))
  end)

  it("offers every printable ASCII character to the arrows", function()
    local panel, seen = apps.screen(input(), apps.CELLS, { v = "" }):press("enter"), ""
    for _ = 1, #PRINTABLE do seen = seen .. panel:press("up"):text():match("%[(.)%]") end
    assert.equal(PRINTABLE, sorted(seen))
  end)

  it("is edited in the middle by touch", function()
    local panel = apps.screen(input(), apps.TOUCH, { v = "cért" }):tap("Key:")
    panel:tap("left"):tap("left"):tap("backspace"):tap("h"):tap("a"):tap("right"):tap("right"):tap("s")
    assert.equal("charts", panel:tap("OK").state.v)
  end)

  it("is edited in the middle by seven keys", function()
    local panel = apps.screen(input(), apps.KEYS, { v = "axdz" })
    panel:press("enter", "bottom_left", "bottom_left", "left", "right", "up", "right", "up", "enter")
    assert.equal("abcdz", panel.state.v)
  end)

  it("is edited in the middle by a telephone keypad", function()
    local panel = telephone.screen(input(), { state = { v = "1945" } })
    type_in(panel:press("enter", "left", "left"), "*23"):press("right", "right", "6", "enter")
    assert.equal("123456", panel.state.v)
  end)

  it("takes only the digits that it allows, up to its length", function()
    local panel = telephone.screen(input('characters = "123", max_length = 3'), { state = { v = "" } })
    assert.equal("132", type_in(panel, "19321#").state.v)
  end)

  it("passes the focus on after an edit, on a keypad with no arrows", function()
    local panel = telephone.screen(input() .. ', ui.button "Save"', { keymap = "4x3", state = { v = "" } })
    assert.matches("Key: 82.*> +Save +<", type_in(panel, "82#"):text())
  end)

  it("gives up an edit when it is disabled", function()
    local panel = apps.screen(input("enabled = not state.locked"), apps.TOUCH, { v = "" })
    panel:tap("Key:"):tap("q").state.locked = true
    assert.equal("Key:", panel:text())
  end)

  it("shows the display's own cursor only while it is being edited", function()
    local panel = apps.screen(input(), apps.CELLS, { v = "abc" })
    local resting = panel:art()
    panel:press("enter", "bottom_left")
    assert.matches("Key: a[b]c", panel:text(), 1, true)
    assert.equal(("#####\n"):rep(6) .. "#####", panel:art(8 * 5, 0, 5, 7))
    assert.equal(resting, panel:press("top_left"):art())
  end)

  it("keeps the cursor in view in a long text", function()
    local panel = apps.screen(input(), apps.CELLS, { v = "abcdefghijklmnopqrstuvwxyz" }):press("enter")
    assert.matches("xy[z]", panel:text(), 1, true)
    for _ = 1, 25 do panel:press("bottom_left") end
    assert.matches("[a]bc", panel:text(), 1, true)
  end)
end)

describe("a secret", function()
  it("shows nothing of its stored value, whatever keys are pressed", function()
    local keys = { "left", "right", "up", "down", "bottom_left", "enter" }
    -- Two secrets that differ everywhere must look the same at every step.
    local one = apps.screen(input("secret = true"), apps.CELLS, { v = "4826" })
    local other = apps.screen(input("secret = true"), apps.CELLS, { v = "xq-Z" })
    for seed = 1, 12 do
      math.randomseed(seed)
      one.state.v, other.state.v = "4826", "xq-Z"
      local key = "enter"
      for _ = 1, 6 do
        assert.equal(one:press(key):text(), other:press(key):text())
        key = keys[math.random(#keys)]
      end
      one:press("top_left")
      other:press("top_left")
    end
  end)

  it("shows a character only while it is being chosen", function()
    local panel = apps.screen(input("secret = true"), apps.CELLS, { v = "48" })
    assert.matches("**[B]", panel:press("enter", "right", "up"):text(), 1, true)
    assert.matches("**[*]", panel:press("right", "left"):text(), 1, true)
    assert.equal("48B", panel:press("enter").state.v)
  end)
end)

describe("a format", function()
  local function formatted(format, value, keymap, model)
    return telephone.screen(input(("format = %q"):format(format)),
      { state = { v = value }, keymap = keymap, model = model })
  end

  for _, case in ipairs {
    { "ipv4", "192#0#2#7#", "192.0.2.7" }, { "ipv4", "192000002007#", "192.0.2.7" },
    { "ipv4", "256#1#1#1#", "25.1.1.1" }, { "ipv4", "10#**11#1#1#19*#", "11.1.1.1" },
    { "date", "20270228#", "2027-02-28" }, { "date", "20270231#", "2027-02-28" },
    { "date", "28#230#", "2028-02-29" }, { "date", "21000229#", "2100-02-28" },
    { "date", "24000229#", "2400-02-29" },
    { "time", "705#", "07:05" }, { "time", "2359#", "23:59" }, { "time", "24#6#", "02:06" },
  } do
    local format, keys, expected = table.unpack(case)
    it(("reads %s on twelve keys as %s"):format(keys, expected), function()
      assert.equal(expected, type_in(formatted(format, "", "4x3"), keys).state.v)
    end)
  end

  it("keeps the day valid for its month as the arrows change it", function()
    local panel = apps.screen(input('format = "date"'), apps.CELLS, { v = "2027-01-31" })
    assert.matches("2027[02]28", panel:press("enter", "right", "up"):text(), 1, true)
    assert.equal("2027-03-31", panel:press("up", "enter").state.v)
    assert.equal("2027-03-01", panel:press("enter", "right", "right", "up", "enter").state.v)
    assert.equal("2027-03-01", panel:press("enter", "up", "top_left").state.v)
  end)

  it("is typed on a pad by touch", function()
    local panel = apps.screen(input('format = "ipv4"'), apps.TOUCH, { v = "10.0.0.1" }):tap("Key:")
    assert.equal("192.0.2.1", type_in(panel, "192..2"):tap("OK").state.v)
    assert.equal("192.0.2.1", type_in(panel:tap("Key:"), "9"):tap("Cancel").state.v)
  end)

  it("shows the longest address whole on 16 columns", function()
    local panel = apps.screen('ui.text_input { "Address", format = "ipv4", value = "203.100.113.255" }',
      "MOS-AL162")
    assert.matches("Address:.*\n 203%.100%.113%.255$", panel:text())
  end)

  it("is seen while it is edited on the one line below a title", function()
    local panel = apps.screen([[title = "Network", ui.column {
      ui.text_input { "Address", format = "ipv4", value = "203.100.113.255" }, ui.button "Save",
    }]], "LK162B-7T")
    assert.matches("\n>203.100.113.255", panel:text(), 1, true)
    assert.matches("\n[203]100.113.255", panel:press("enter"):text(), 1, true)
  end)

  it("gives only valid text, from any value and any keys", function()
    local formats = require "perilune.ui.editing.formats"
    local keys = { "up", "down", "left", "right", "*", "enter", "backspace" }
    for digit = 0, 9 do table.insert(keys, tostring(digit)) end
    local starts = { "", "nonsense", "999.1.2", "2024-02-30", "25:61", ("9"):rep(400), "0000-00-00" }
    local is_valid = {
      ipv4 = function(text)
        local a, b, c, d = text:match("^(%d+)%.(%d+)%.(%d+)%.(%d+)$")
        return ("%d.%d.%d.%d"):format(a % 256, b % 256, c % 256, d % 256) == text
      end,
      time = function(text) return text:find("^[012]%d:[0-5]%d$") and text < "24" end,
      -- The C library moves a day that does not exist into the next month.
      date = function(text)
        local year, month, day = text:match("^(%d%d%d%d)%-(%d%d)%-(%d%d)$")
        local date = { year = 2000 + year % 400, month = tonumber(month), day = tonumber(day) }
        os.time(date)
        return year ~= "0000" and date.month == tonumber(month) and date.day == tonumber(day)
      end,
    }
    math.randomseed(1)
    for _, name in ipairs { "ipv4", "date", "time" } do
      local format = formats.BY_NAME[name]
      for _ = 1, 500 do
        local draft = formats.start(format, starts[math.random(#starts)])
        for _ = 1, math.random(0, 14) do formats.key(format, draft, keys[math.random(#keys)]) end
        assert.equal("done", formats.key(format, draft, "done"))
        assert(is_valid[name](formats.text(format, draft)), formats.text(format, draft))
      end
    end
  end)

  it("cannot be secret", function()
    local message = apps.failure(apps.screen, input('format = "time", secret = true'))
    assert.matches("a format cannot be combined", message)
  end)
end)
