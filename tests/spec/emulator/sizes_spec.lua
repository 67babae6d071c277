-- Every example app, on one model of each size and kind of input.
local models = require "perilune.core.model"
local testing = require "perilune.testing"
local uv = require "perilune.util.loop"

local function example_apps()
  local apps = {}
  for name in uv.fs_scandir_next, assert(uv.fs_scandir("apps")) do
    if uv.fs_stat(("apps/%s/main.lua"):format(name)) then table.insert(apps, "apps/" .. name) end
  end
  return apps
end

local function distinct_models()
  local seen, distinct = {}, {}
  for _, name in ipairs(models.products) do
    local model = models.new(name)
    local key = ("%dx%d %s"):format(model.width, model.height, model.touch)
    if not seen[key] then table.insert(distinct, model) end
    seen[key] = true
  end
  table.insert(distinct, models.new("GLK12232-25", "7.0"))
  table.insert(distinct, models.new("ADAFRUIT-16x2"))
  table.insert(distinct, models.new("GENERIC-20x4"))
  table.insert(distinct, models.new("GENERIC-16x1"))
  return distinct
end

describe("every example app", function()
  local apps = example_apps()
  assert(#apps >= 9)
  for _, model in ipairs(distinct_models()) do
    it(("shows its first screen on a %s, %dx%d"):format(model, model.width, model.height), function()
      for _, app in ipairs(apps) do
        local panel <close> = testing.launch(app, { model = model, allow_errors = true })
        assert.same({}, panel.errors, app)
        assert(panel:text():find("%S"), app .. " shows no text")
      end
    end)
  end
end)
