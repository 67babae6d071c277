local frames = require "perilune.render.frame"
local graphics = require "perilune.graphics"
local pictures = require "support.pictures"
local scratch = require "support.scratch"
local testing = require "perilune.testing"

local function showing(model, lines)
  local folder = scratch.folder { ["main.lua"] = [[
    local ui = require "perilune.ui"
    local function home(state) return ui.screen { table.unpack(state.lines) } end
    return ui.app { state = { lines = {} }, screens = { home = home } }]] }
  return testing.launch(folder, { model = model, state = { lines = lines } })
end

describe("text in any script", function()
  it("reaches a graphic display exactly, and reads back as it was typed", function()
    local lines = { "設定 设置 한국어", "שלום עולם", "مرحبا سلام", "ที่น้ำ q\u{303}" }
    local panel = showing("GLT240128", lines)
    assert.equal(table.concat(lines, "\n"), panel:text())
    local first = pictures.line(graphics.builtin_font("7x13"), lines[1])
    assert.equal(first:art(), panel:art(4, 4, first:size()))
  end)

  it("has the first letter of Hebrew at the right of a graphic display", function()
    local panel = showing("GLT240128", { "שלום" })
    assert.equal(pictures.line(graphics.builtin_font("7x13"), "ש"):art(), panel:art(4 + 21, 4, 7, 13))
  end)

  it("becomes Latin letters when a character display runs out of custom characters", function()
    local panel = showing("VK204-25", { "Настройки", "Температура воды", "Выключить насос", "Журнал ошибок" })
    assert.equal("Настройки\nТемпература воdy\nVyкlucитb nасос\nZурnаl оsиbок", panel:text())
  end)

  it("never shows a letter of an alphabet as a question mark on a character display", function()
    local model = require("perilune").model("VK204-25")
    for _, range in ipairs { { 0xC0, 0xD6 }, { 0xD8, 0xF6 }, { 0xF8, 0x17E }, { 0x391, 0x3A1 },
      { 0x3A3, 0x3CE }, { 0x400, 0x45F }, { 0x490, 0x491 }, { 0x5D0, 0x5EA } } do
      for codepoint = range[1], range[2] do
        local frame = frames.new(model)
        frame:text(0, 0, nil, "БГДЖЗИЙЛ")
        frame:text(0, 1, nil, utf8.char(codepoint))
        assert.not_matches("?", frame:text_shown(), 1, true)
      end
    end
  end)
end)
