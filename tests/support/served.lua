-- Runs perilune with --web, and stops whatever a spec left running.
local cjson = require "cjson"
local http = require "support.http"
local process = require "support.process"
local scratch = require "support.scratch"

local served = {}

served.COUNTER = [[
local ui = require "perilune.ui"
return ui.app {
  state = { count = 0 },
  start = "home",
  screens = {
    home = function(state, app)
      local function add()
        state.count = state.count + 1
        app:beep(880, 100)
      end
      return ui.screen {
        outputs = { [6] = state.count > 0 }, leds = { state.count > 0 and "red" or "green" },
        ui.label { "Count " .. state.count },
        ui.button { "Add", on_press = add, grow = 1 },
      }
    end,
  },
}
]]

local children, pages = {}, {}

--- The child, with its `url`.
function served.start(how)
  if not table.concat(how, " "):find(" %-%-web") then table.insert(how, "--web") end
  how.env = { XDG_STATE_HOME = scratch.folder() }
  local child = process.start(how)
  table.insert(children, child)
  child.url = child:await_output("http://%S+\n").stdout:match("http://%S+")
  return child
end

--- An app with this source; the child also has its `path`.
function served.app(source, ...)
  local path = scratch.folder { ["main.lua"] = source } .. "/main.lua"
  local child = served.start { "run", path, ... }
  child.path = path
  return child
end

--- Follows the child's event stream as a page does. `page.sees(check)` waits until `check(page)`
--- holds; the sections are the page's fields, and `lines` has all its commands and messages.
function served.page(child)
  local url = ("%spage/%d/"):format(child.url, #pages + 1)
  local stream
  repeat stream = http.open(url .. "events", { version = "1.0" }) until stream.status ~= 503
  local page = { lines = "", close = stream.close }
  table.insert(pages, page)
  local function take(json)
    for name, section in pairs(cjson.decode(json)) do
      page[name] = section
      for _, entry in ipairs((name == "commands" or name == "log") and section or {}) do
        page.lines = page.lines .. entry.text .. "\n"
      end
    end
    return ""
  end
  function page.sees(check)
    child:await(function()
      if stream.body:find("\n\n", 1, true) then stream.body = stream.body:gsub("data: ([^\n]*)\n\n", take) end
      return page.screen and check(page)
    end, "the page to change")
    return page
  end
  function page.shows(text) return page.sees(function() return page.screen.text:find(text, 1, true) end) end
  function page.post(...)
    for _, path in ipairs { ... } do
      assert(http.request(url .. path, { method = "POST" }).status == 204, path)
    end
  end
  return page
end

--- Each must end cleanly, which under the sanitizers also means without a leak.
function served.stop_all()
  local stopping = children
  for index = #stopping, 1, -1 do stopping[index]:stop() end
  for _, page in ipairs(pages) do page.close() end
  children, pages = {}, {}
  for _, child in ipairs(stopping) do assert(child.status == 0, child.stderr) end
end

return served
