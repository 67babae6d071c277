-- What the page may ask for. These paths are private: they change whenever the page does.
local file = require "perilune.util.file"
local picture = require "perilune.emulator.picture"
local uv = require "perilune.util.loop"

local routes = {}

local FOLDER = file.folder(select(2, ...)) .. "/page"
local MEDIA_TYPES = {
  html = "text/html; charset=utf-8",
  css = "text/css; charset=utf-8",
  js = "text/javascript; charset=utf-8",
  svg = "image/svg+xml",
}

--- Reads the page once, so that no request ever names a file.
local function load_page()
  local listing = uv.fs_scandir(FOLDER)
  if not listing then return nil, ("the web page is missing from %s; install again"):format(FOLDER) end
  local page = {}
  for name in uv.fs_scandir_next, listing do
    local media_type = MEDIA_TYPES[name:match("^%w+%.(%w+)$")]
    if media_type then
      local bytes, message = file.read(FOLDER .. "/" .. name)
      if not bytes then return nil, message end
      page[name == "index.html" and "/" or "/" .. name] = { bytes, media_type }
    end
  end
  return page
end

---@param simulator perilune.web.Simulator
---@return perilune.web.Route?, string? message
function routes.new(simulator)
  local page, message = load_page()
  if not page then return nil, message end
  return function(method, path)
    local panel = simulator:panel()
    -- A page puts a name of its own before each path, so that its gestures can be told from others'.
    local sender, request = path:match("^/page/(%w+)(/.*)")
    if sender then path = request else sender = "" end
    if method ~= "GET" and method ~= "POST" then
      return 405, "Only GET and POST are served.\n"
    elseif method == "GET" and page[path] then
      return 200, table.unpack(page[path])
    elseif not panel then
      return 503, "The display is not there yet.\n"
    elseif method == "POST" then
      local understood = simulator.controls:operate(sender, panel.model, path)
      if not understood then return 400, "This display cannot do that.\n" end
      simulator.changed()
      return 204, ""
    elseif path == "/events" then
      local function on_hangup() simulator.controls:hang_up(sender) end
      return 200, simulator.feed:subscribe(), "text/event-stream", on_hangup
    elseif path == "/screen.png" then
      return 200, picture.png(panel:canvas(), panel.model, panel:status()), "image/png"
    end
    return 404, "There is no such page.\n"
  end
end

return routes
