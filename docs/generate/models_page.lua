-- docs/models.md: every product, and what its row rests on.
local models = require "perilune.core.model"
local text = require "generate.text"

local SECTIONS = {
  { "graphic", "Graphic" }, { "classic", "Character: LK, VK, OK, PK, LCD, VFD and OLED" },
  { "economy", "Character: the Economy series" }, { "backpack", "Adafruit's backpack" },
  { "generic", "Arduino sketches" },
}
local HEADER = { "Model", "Type", "Size", "Screen", "Input", "Outputs", "`--model`", "Rests on" }

local function input_of(model)
  if model.touch then return "touch" end
  if #model.keys == 0 then return "-" end
  return #model.keys == 25 and "matrix" or #model.keys .. " keys"
end

local function outputs_of(model)
  if model.leds > 0 then return model.leds .. " LEDs" end
  return model.outputs > 0 and tostring(model.outputs) or "-"
end

local function row(model)
  local identified = models.identify(model.module_type)
  return text.row {
    model.name,
    model.module_type > 0 and tostring(model.module_type) or "-",
    model.width .. "x" .. model.height,
    model.glass:upper(),
    input_of(model),
    outputs_of(model),
    identified and identified.name == model.name and "-" or "needed",
    model.evidence,
  }
end

return function()
  local add, lines = text.lines()
  for _, section in ipairs(SECTIONS) do
    add("\n## %s\n\n%s\n%s|", section[2], text.row(HEADER), ("|---"):rep(#HEADER))
    for _, name in ipairs(models.products) do
      local model = models.new(name)
      if model.family == section[1] then add(row(model)) end
    end
  end
  return text.page("docs/models.md", lines)
end
