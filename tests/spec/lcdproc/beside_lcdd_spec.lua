-- Holds the same random conversations with Debian's LCDd and with our server.
-- PERILUNE_ROUNDS=20 makes each of them twenty times as long.
local clock = require("perilune.clock").real()
local emulators = require "perilune.emulator"
local lcdproc = require "support.lcdproc"
local peers = require "support.peers"
local process = require "support.process"
local pty = require "perilune.pty"
local talk = require "support.lcdproc_talk"

if not peers.present() then return pending("LCDd is not here; run make peers") end

local ROUNDS = tonumber(os.getenv("PERILUNE_ROUNDS")) or 1

local LONGEST_READ = 8100

local MENU_KEYS = "[menu]\nMenuKey=Escape\nEnterKey=Enter\nUpKey=Up\nDownKey=Down\n"
local LETTERS = { Escape = "A", Up = "B", Left = "F", Enter = "G", Right = "H", Down = "L", Mark = "Y" }

local END_OF_REPLIES = "test_func_func:  0 %-> test_func\ntest_func_func:  1 %-> END\n"

--- LCDd changes screens on its own beat, so these fall differently among the replies.
local function without_screen_events(text)
  local lines = {}
  for line in text:gmatch("[^\n]+") do
    if not line:find("^listen ") and not line:find("^ignore ") then table.insert(lines, line) end
  end
  return lines
end

local Lcdd = {}
Lcdd.__index = Lcdd

function Lcdd:take(ending)
  local client = self.client
  self.child:await(function() return client.heard:find(ending) or self.child.status end, "LCDd's replies")
  assert(not self.child.status, "LCDd has ended")
  local before, after = client.heard:match("^(.-)" .. ending .. "(.*)$")
  client.heard = after
  return without_screen_events(before)
end

function Lcdd:say(lines)
  self.client.send(lines .. "\ntest_func END")
  return self:take(END_OF_REPLIES)
end

--- A last key, which the client has claimed, shows when LCDd has dealt with the others.
function Lcdd:press(names)
  for name in (names .. " Mark"):gmatch("%S+") do
    self.emulator:key(LETTERS[name], true)
    self.emulator:key(LETTERS[name], false)
  end
  return self:take("key Mark\n")
end

function Lcdd:__close()
  self.client.close()
  self.child:stop()
  self.terminal.close()
  self.emulator:close()
end

local function start_lcdd(driver, more_menu_keys)
  local self = setmetatable({ emulator = emulators.new("VK204-25") }, Lcdd)
  self.terminal = assert(pty.serve(self.emulator))
  local settings = { "Size=20x4", "Type=vkd" }
  for name, letter in pairs(LETTERS) do table.insert(settings, ("KeyMap_%s=%s"):format(letter, name)) end
  local frame_microseconds = driver == "text" and 1000 or 10000
  self.child = peers.lcdd {
    driver = driver, device = self.terminal.path, settings = table.concat(settings, "\n"),
    server = ("FrameInterval=%d\n"):format(frame_microseconds) .. MENU_KEYS .. (more_menu_keys or ""),
  }
  self.client = peers.lcdd_client(self.child)
  self:say("")
  return self
end

describe("beside LCDd, the server", function()
  it("gives the same replies to random lines", function()
    local lcdd <close> = start_lcdd("MtxOrb")
    local client = lcdproc.launch():client()
    math.randomseed(17)
    for _ = 1, 10 * ROUNDS do
      local lines, replies = {}, {}
      -- Each exchange waits for LCDd to look at its sockets, so it holds as much as LCDd reads at once.
      for index = 1, 120 do
        local line = talk.command()
        -- The number marks where each line's replies begin, for the reader of a failure.
        lines[index] = ("test_func %d\n%s"):format(index, line)
        replies[index] = client:say(lines[index])
      end
      local said = table.concat(lines, "\n")
      assert(#said < LONGEST_READ, "LCDd would lose a line; send fewer at once")
      assert.same(lcdd:say(said), without_screen_events(table.concat(replies, "\n")), said)
    end
  end)

  it("shows the same for random screens", function()
    local lcdd <close> = start_lcdd("MtxOrb")
    local served = lcdproc.launch()
    local client = served:client()
    local function theirs() return (lcdd.emulator:text():gsub("%s+$", "")) end
    math.randomseed(18)
    for _ = 1, 15 * ROUNDS do
      local priorities = { "info", "foreground", "alert", "input", "hidden" }
      local lines = { "screen_del a\nscreen_del b" }
      for _, id in ipairs { "a", "b" } do
        table.insert(lines, talk.screen(id, table.remove(priorities, math.random(#priorities))))
      end
      local said = table.concat(lines, "\n")
      assert.same(lcdd:say(said), without_screen_events(client:say(said)), said)
      local ours = served:text()
      clock:run_until(function() return theirs() == ours end, process.PATIENCE)
      assert.equal(theirs(), ours, said)
    end
  end)

  local function compare_menus(seed, more_menu_keys, options)
    local lcdd <close> = start_lcdd("MtxOrb", more_menu_keys)
    local served = lcdproc.launch(options)
    local client = served:client()
    local function say(lines)
      assert.same(lcdd:say(lines), without_screen_events(client:say(lines)), lines)
    end
    say("client_set -name me\nclient_add_key -exclusively Mark")
    math.randomseed(seed)
    for _ = 1, ROUNDS do
      local made = talk.menu()
      say(made)
      for _, start in ipairs { '""', "sub", "count", "name", "address" } do
        say("menu_goto " .. start)
        -- LCDd gives keys to the menu only once it has drawn it.
        say("noop")
        -- Above the client's menus the two servers differ, so the keys end there.
        local keys, menu = {}, served.server.menu
        while #keys < 25 and menu.current and menu.current.client do
          local key = talk.key()
          if more_menu_keys or key ~= "Left" and key ~= "Right" then
            table.insert(keys, key)
            served:press(key)
          end
        end
        local pressed = table.concat(keys, " ")
        assert.same(lcdd:press(pressed), without_screen_events(client:heard()),
          ("%s\nfrom %s: %s"):format(made, start, pressed))
      end
      say('menu_goto ""\nmenu_del_item "" ' .. table.concat({ "sub", "level", "count", "go", "box" },
        '\nmenu_del_item "" '))
    end
  end

  it("sends the same menu events for random keys", function()
    compare_menus(19, "LeftKey=Left\nRightKey=Right")
  end)

  it("sends the same menu events on a keypad with no left and right", function()
    compare_menus(20, nil, { keys = { F = "F", H = "H" } })
  end)

  it("moves titles, scrollers and frames through the same pictures", function()
    local lcdd <close> = start_lcdd("text")
    local served = lcdproc.launch()
    local client = served:client()
    local lines = [[
      screen_add s
      widget_add s t title
      widget_set s t {A title that is too long}
      widget_add s h scroller
      widget_set s h 1 2 6 2 h 3 abcdefghi
      widget_add s fast scroller
      widget_set s fast 8 2 11 2 h -3 abcdefghijkl
      widget_add s m scroller
      widget_set s m 13 2 20 2 m 2 abcdefgh1234
      widget_add s v scroller
      widget_set s v 1 3 4 4 v 1 abcdefghijklmnopqr
      widget_add s loop scroller
      widget_set s loop 6 3 9 3 m -2 abcdefg
      widget_add s f frame
      widget_set s f 12 3 20 4 9 5 v 4
      widget_add s row2 string -in f
      widget_set s row2 1 2 two
      widget_add s row5 string -in f
      widget_set s row5 2 5 five]]
    client:tell(lines)
    lcdd:say(lines)
    -- Each of those motions repeats after a number of frames that divides this one.
    local period, ours = 96, {}
    for frame = 1, 2 * period do
      ours[frame] = served:text():gsub("█", "#"):gsub(" +\n", "\n")
      served:wait(1)
    end

    local theirs = {}
    lcdd.child.stdout = ""
    lcdd.child:await(function() return #lcdd.child.stdout > (period + 120) * 140 end, "LCDd's frames")
    for frame in lcdd.child.stdout:gmatch("%+\n(|[^+]+|)\n%+") do
      table.insert(theirs, (frame:gsub(" *|\n|", "\n"):gsub("^|", ""):gsub("%s*|$", "")))
    end
    local last_period = table.concat(theirs, "\f", #theirs - period + 1)
    assert.matches("two", last_period)
    assert.is_truthy(table.concat(ours, "\f"):find(last_period, 1, true), last_period)
  end)
end)
