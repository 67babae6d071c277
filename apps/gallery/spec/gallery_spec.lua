local testing = require "perilune.testing"
local ui = require "perilune.ui"

-- These are in every picture, or are not widgets.
local EVERYWHERE = { app = true, font = true, widget = true, screen = true, row = true, column = true }

describe("the gallery", function()
  for kind, model in pairs { touch = "GLT240128", keys = "GLK19264A-7T-1U", cells = "VK204-25" } do
    it("shows every widget on the " .. model, function()
      local panel = testing.launch("apps/gallery", { model = model })
      for name in pairs(ui) do
        if not EVERYWHERE[name] then
          panel:go(name).state.asking = name == "dialog"
          panel:assert_picture(("apps/gallery/spec/%s/%s.png"):format(kind, name))
        end
      end
    end)
  end

  it("shows every widget without an error on the smallest displays", function()
    for _, model in ipairs { "GLT12232-SM", "LK162B-7T" } do
      local panel <close> = testing.launch("apps/gallery", { model = model })
      for name in pairs(ui) do
        if not EVERYWHERE[name] then assert.matches(name, panel:go(name):text(), 1, true) end
      end
    end
  end)

  it("goes in and out of an exhibit", function()
    assert.equal("index", testing.launch("apps/gallery"):tap("toggle"):tap("back"):screen())
    local panel = testing.launch("apps/gallery", { model = "VK204-25" })
    assert.equal("button", panel:press("down", "enter"):screen())
    assert.equal("index", panel:press("top_left"):screen())
  end)
end)
