-- An LCDproc client's bytes: whatever they are, each line is answered, the picture can be drawn, and
-- another client keeps what it has. A line that begins with "!" is a key instead.
local clocks = require "perilune.clock"
local line_reader = require "perilune.lcdproc.line_reader"
local servers = require "perilune.lcdproc.server"

local SIZES = { { 20, 4, 5, 8 }, { 8, 2, 5, 8 }, { 16, 1, 5, 8 }, { 24, 6, 10, 20 } }

local function check_cell(_, _, content)
  assert(type(content) == "table" or utf8.len(content) and not content:find("%c"), "a control in the picture")
end

return function(bytes)
  local clock = clocks.virtual()
  local server = servers.new(clock, {})
  local columns, rows, cell_width, cell_height = table.unpack(SIZES[#bytes % #SIZES + 1])
  local size = { columns = columns, rows = rows, cell_width = cell_width, cell_height = cell_height }
  server:set_display(size, "a display", #bytes % 3 > 0)

  local other = server:add_client(function() end)
  for _, line in ipairs { "hello", "screen_add s", "client_set -name other", 'menu_add_item "" a action' } do
    server:run(other, line)
  end

  local replies = 0
  local client = server:add_client(function() replies = replies + 1 end)
  local reader = line_reader.new()
  reader:add(bytes)
  for line in reader.next, reader do
    local before = replies
    if line and line:find("^!") then
      server:key(line:sub(2))
    elseif line and line ~= "" then
      server:run(client, line)
      if client.leaving then break end
      assert(replies > before, "a line got no reply")
    end
    server:settle()
    clock:advance(300)
    server:picture().grid:each(check_cell)
  end

  server:remove_client(client)
  assert(#server.rotation.screens == 1 and #server.menu.root.children == 1 and other.items.a)
  assert(server.menu.current or server.rotation.shown == other.screens.s)
end
