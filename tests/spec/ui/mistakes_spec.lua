local apps = require "support.apps"

describe("a mistake in a view", function()
  for content, expected in pairs {
    ['ui.label { "x", algin = "center" }'] = "no property 'algin'; did you mean 'align'",
    ['ui.label { "x", align = "centre" }'] = 'must be "left" or "center" or "right", got "centre"',
    ['ui.label { "x", "y" }'] = "it takes one text",
    ['ui.label { {} }'] = "its text must be a string or a number, got a table",
    ['ui.lable { "x" }'] = "there is no ui.lable; did you mean 'label'",
    ['ui.slider { min = 5, max = 1 }'] = "min (5) must not be above max (1)",
    ['ui.label { x = 0 / 0 }'] = "x must be a number",
    ['{ text = "x" }'] = "a child is a plain table",
    ['titel = "x"'] = "did you mean 'title'",
    ['keys = { entre = print }'] = "no key 'entre'; did you mean 'enter'",
    ['outputs = { [0] = true }'] = "outputs are numbered from 1",
    ['leds = { "blue" }'] = "leds[1] must be",
    ['ui.menu { { "x", onpress = print } }'] = "item 1: there is no property 'onpress'",
    ['ui.image { "absent.png" }'] = "absent.png: No such file",
    ['ui.image { "main.lua" }'] = ": main.lua: ",
    ['ui.label { "x", font = ui.font("absent.ttf", 12) }'] = "absent.ttf: No such file",
    ['ui.qr { ("x"):rep(9000) }'] = "ui.qr: ",
    ['ui.button { id = 7 }, ui.button { id = 7 }'] = "ui.button: another widget has the id '7' too",
    ['ui.menu { ui.button "x" }'] = "ui.menu: item 1: it is a widget",
    ['ui.label { "x", font = ui.font("main.lua", 0) }'] = "main.lua: a font's size must be",
    ['ui.app { screens = { a = print }, model = "GLX" }'] = "ui.app: unknown model 'GLX'",
    ['ui.widget { name = "w", build = print, properties = { visible = "boolean" } }'] =
      "ui.widget: 'visible' is taken",
  } do
    it("is reported with its line: " .. content, function()
      local message = apps.failure(apps.screen, content)
      assert.matches("^[^\n]*main.lua:1: ", message)
      assert.matches(expected, message, 1, true)
    end)
  end
end)
