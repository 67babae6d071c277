-- Headless Chromium, driven through chromedriver's WebDriver protocol.
local cjson = require "cjson"
local clock = require("perilune.clock").real()
local http = require "support.http"
local process = require "support.process"
local scratch = require "support.scratch"
local uv = require "luv"

local browser = {}

browser.KEYS = { enter = "\u{E007}", up = "\u{E013}", down = "\u{E015}" }

local ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
local BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
local BUTTON = { down = { type = "pointerDown", button = 0 }, up = { type = "pointerUp", button = 0 } }
local POLL_MS = 30

local Browser = {}
Browser.__index = Browser

function Browser:call(method, path, body)
  local response = http.request(self.url .. path, { method = method, body = body and cjson.encode(body) })
  local value = cjson.decode(response.body).value
  if response.status ~= 200 then error(("%s: %s"):format(path, value.message), 0) end
  if value == cjson.null then return nil end
  return value
end

--- Runs a function body in the page, with its `arguments` from 1.
function Browser:run(script, ...)
  -- The 0 keeps cjson from writing an empty list as an object.
  return self:call("POST", "/execute/sync", { script = script, args = { 0, ... } })
end

function Browser:devtools(command, parameters)
  return self:call("POST", "/goog/cdp/execute", { cmd = command, params = parameters })
end

--- Waits until `look` gives something true, and returns that.
function Browser:await(look, what)
  local deadline = clock:now() + process.PATIENCE / 3
  repeat
    local found = look()
    if found then return found end
    clock:run_until(function() return false end, POLL_MS)
  until clock:now() > deadline
  error(("gave up waiting for %s; the page says:\n%s"):format(what, self:text("body")), 2)
end

function Browser:property(selector, name)
  return self:run("return document.querySelector(arguments[1])?.[arguments[2]]", selector, name)
end

function Browser:text(selector) return self:property(selector, "innerText") end

--- Waits until a property of an element, by default its text, holds `wanted`.
function Browser:sees(selector, wanted, property)
  return self:await(function()
    return tostring(self:property(selector, property or "innerText")):find(wanted, 1, true)
  end, ("%q in %s"):format(wanted, selector))
end

function Browser:resize(width, height, is_phone)
  self:devtools("Emulation.setDeviceMetricsOverride", {
    width = width, height = height, deviceScaleFactor = is_phone and 3 or 1, mobile = is_phone or false,
  })
end

function Browser:visit(url) self:call("POST", "/url", { url = url }) end

function Browser:click(selector)
  local found = self:call("POST", "/element", { using = "css selector", value = selector })
  self:call("POST", ("/element/%s/click"):format(found[ELEMENT]), {})
end

--- Moves a "mouse" or a "touch" through steps: "down", "up", or { x, y } as shares of an element.
function Browser:point(kind, selector, ...)
  local box = self:run("return document.querySelector(arguments[1]).getBoundingClientRect()", selector)
  local actions = {}
  for index, step in ipairs { ... } do
    actions[index] = BUTTON[step] or {
      type = "pointerMove", x = (box.x + box.width * step[1]) // 1, y = (box.y + box.height * step[2]) // 1,
    }
  end
  self:call("POST", "/actions", {
    actions = { { type = "pointer", id = kind, parameters = { pointerType = kind }, actions = actions } },
  })
end

function Browser:type(key)
  local actions = { { type = "keyDown", value = key }, { type = "keyUp", value = key } }
  self:call("POST", "/actions", { actions = { { type = "key", id = "keyboard", actions = actions } } })
end

--- The errors in the console since the last call, breaches of the security policy among them.
function Browser:errors()
  local errors = {}
  for _, entry in ipairs(self:call("POST", "/se/log", { type = "browser" })) do
    if entry.level == "SEVERE" and entry.source ~= "network" then table.insert(errors, entry.message) end
  end
  return errors
end

--- As a PNG file.
function Browser:screenshot()
  return (self:call("GET", "/screenshot"):gsub("....", function(group)
    local bits = 0
    for digit in group:gmatch(".") do bits = bits << 6 | (BASE64:find(digit, 1, true) or 1) - 1 end
    return (">I3"):pack(bits):sub(1, #group:gsub("=", "") - 1)
  end))
end

function Browser:close()
  pcall(self.call, self, "DELETE", "")
  self.driver:kill():await(function() return self.driver.status end)
end

--- CHROMIUM and CHROMEDRIVER name programs other than those on the PATH.
function browser.start()
  local driver = process.start { program = os.getenv("CHROMEDRIVER") or "chromedriver", "--port=0" }
  local port = driver:await_output("successfully on port %d+%.").stdout:match("successfully on port (%d+)")
  local self = setmetatable({ driver = driver, url = ("http://127.0.0.1:%d/session"):format(port) }, Browser)
  self.downloads = scratch.folder()
  local flags = {
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync", "--mute-audio",
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
    "--user-data-dir=" .. scratch.folder(), uv.getuid() == 0 and "--no-sandbox" or nil,
  }
  local options = {
    args = flags, binary = os.getenv("CHROMIUM"), prefs = { ["download.default_directory"] = self.downloads },
  }
  local ok, session = pcall(self.call, self, "POST", "", {
    capabilities = { alwaysMatch = { ["goog:chromeOptions"] = options } },
  })
  if not ok then
    self:close()
    error(session, 0)
  end
  self.url = self.url .. "/" .. session.sessionId
  return self
end

return browser
