-- Small apps written inside a spec.
local scratch = require "support.scratch"
local testing = require "perilune.testing"

local apps = { TOUCH = "GLT240128", KEYS = "GLK19264A-7T-1U", CELLS = "VK204-25" }

apps.HEADER = 'local ui = require "perilune.ui"; '

--- Launches `source`, in which `ui` is known. `files` go beside it.
function apps.launch(source, options, files)
  files = files or {}
  files["main.lua"] = apps.HEADER .. source
  return testing.launch(scratch.folder(files), options)
end

--- Launches an app of one screen holding `content`, which sees `state`, `app` and `set(field)`.
function apps.screen(content, model, state, files)
  local source = "return ui.app { screens = { only = function(state, app) "
    .. "local function set(field) return function(value) state[field] = value end end "
    .. "return ui.screen { " .. content .. " } end } }"
  return apps.launch(source, { model = model or apps.TOUCH, state = state }, files)
end

--- The message with which `fn` fails.
function apps.failure(fn, ...)
  local ok, message = pcall(fn, ...)
  assert(not ok, "it did not fail")
  return message
end

return apps
