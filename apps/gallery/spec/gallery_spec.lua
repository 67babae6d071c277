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

  it("goes in and out of an exhibit", function()
    assert.equal("index", testing.launch("apps/gallery"):tap("toggle"):tap("Back"):screen())
    local panel = testing.launch("apps/gallery", { model = "VK204-25" })
    assert.equal("button", panel:press("down", "enter"):screen())
    assert.equal("index", panel:press("bottom_left"):screen())
  end)
end)
