-- Replays what real clients said to LCDd, and expects what LCDd answered.
local file = require "perilune.util.file"
local lcdproc = require "support.lcdproc"
local line_reader = require "perilune.lcdproc.line_reader"

-- LCDd's replies that are different here on purpose, and the replies that take their place.
local DELIBERATE = {
  ["Matrix Orbital, Model: VK204-25, Firmware Rev.: 0x50 0x00, Serial No: 0x00 0x00"] =
    "Matrix Orbital, Model: VK204-25, Firmware Rev.: 5.0",
  ["huh? Invalid widget type"] = "success", -- for pbar
  ['huh? Invalid command "op"'] = "noop complete", -- for a line in two pieces
}

-- What is sent here after LCDd's last event. Kodi leaves before LCDd's next frame. The probe deletes its
-- last menu item, which closes the menu here, while LCDd stays in a menu of its own.
local EXTRA_EVENTS = { ["kodi.txt"] = "listen xbmc", ["probe.txt"] = "listen s" }

--- LCDd changes screens on its own beat, so these fall differently among the replies.
local function is_about_screens(line) return line:find("^listen ") or line:find("^ignore ") end

local function sort_lines(lines)
  local sorted = { replies = {}, screens = {} }
  for _, line in ipairs(lines) do
    table.insert(is_about_screens(line) and sorted.screens or sorted.replies, line)
  end
  return sorted
end

local function unescape(text)
  return (text:gsub("\\x(%x%x)", function(code) return string.char(tonumber(code, 16)) end))
end

local function replay(name)
  local served = lcdproc.launch { settings = { heartbeat = "off", turn_ms = 2000 } }
  local client, reader, expected, heard = served:connect(), line_reader.new(), {}, {}
  local screen_at_end
  local transcript = assert(file.read("tests/data/lcdproc/" .. name))
  for seconds, who, text in transcript:gmatch("\n *([%d.]+) (.) ([^\n]*)") do
    served.clock:advance(seconds * 1000 - served.clock:now())
    if who == "S" then
      table.insert(expected, DELIBERATE[text] or text)
    elseif who == "C" then
      reader:add(unescape(text) .. "\n")
      for line in reader.next, reader do served.server:run(client.state, line) end
      served.server:settle()
    elseif text:find("^key pressed") then
      served:press(text:match("%S+$"))
    elseif not screen_at_end then
      screen_at_end = served:text()
      -- LCDd says nothing more to a client that has said bye.
      if text == "client closed" and not client.state.leaving then client:close() end
    end
    for line in client:heard():gmatch("[^\n]+") do table.insert(heard, line) end
  end
  expected[#expected + 1] = EXTRA_EVENTS[name]
  return sort_lines(expected), sort_lines(heard), screen_at_end
end

describe("a transcript gets LCDd's replies and events:", function()
  for name, screen in pairs {
    ["lcdproc.txt"] = "▐▀▋░▀▋   ▋▐▀▋ ░▀▋░▀▋", -- the top of a clock in big digits
    ["lcdexec.txt"] = "██ Say A ███████████\n[5141] finished\nsuccessfully.\nExec time: 0s",
    ["lcdvc.txt"] = 'af? "quoted" {x}\n\\b\n\nive',
    ["perl-io-lcdproc.txt"] = "██ Title ███████████\n       Hello",
    ["kodi.txt"] = false, -- its only text is refused, since Kodi does not escape quotes
    ["mpdlcd.txt"] = "Björk\nDemo\n\n00:03",
    ["probe.txt"] = "▍\nx",
  } do
    it(name, function()
      local expected, heard, shown = replay(name)
      assert.is_true(#expected.replies > 5)
      assert.same(expected.replies, heard.replies)
      assert.same(expected.screens, heard.screens)
      if screen then assert.equal(screen, shown:sub(1, #screen)) end
    end)
  end

  it("the scroller that ends LCDd, which here keeps moving", function()
    local expected, heard, shown = replay("probe-scroller.txt")
    assert.same(expected, heard)
    assert.matches("wenty%-one character", shown)
  end)
end)
