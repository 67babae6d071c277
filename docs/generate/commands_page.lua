-- docs/commands.md: the commands that each model and firmware speaks.
local catalog = require "generate.catalog"
local text = require "generate.text"

local SAVES = { never = "", always = " **Saved.**", if_remember = " *Saved with remember on.*" }

--- Neighbouring parameters with the same range are listed together. A range of 0 to 255 is left out.
local function ranges(form)
  local parts, last = {}, nil
  for index, parameter in ipairs(form.parameters) do
    local allowed, varies = catalog.allowed(form, index)
    allowed = allowed .. (varies and "†" or "")
    if parameter.name:find("^[xy]%d?$") and allowed:find("^0 to %d+†$") or allowed == "0 to 255" then
      allowed = nil
    elseif allowed == last then
      parts[#parts] = parts[#parts]:gsub(": ", (", `%s`: "):format(parameter.name))
    else
      table.insert(parts, ("`%s`: %s"):format(parameter.name, allowed))
    end
    last = allowed
  end
  return parts[1] and " " .. table.concat(parts, "; ") .. "." or ""
end

local function row(form)
  local cells = {
    ("`%s(%s)`"):format(form.name, form.arguments),
    table.concat({ form.opcode:byte(1, -1) }, " "),
    form.summary .. "." .. ranges(form) .. SAVES[form.saves],
  }
  for _, family in ipairs(catalog.families) do
    table.insert(cells, catalog.availability(form, family) or "-")
  end
  return text.row(cells)
end

return function()
  local add, lines = text.lines()
  local header, section = { "Method", "Code", "Does" }, nil
  for _, family in ipairs(catalog.families) do table.insert(header, family.name) end
  for _, command in ipairs(catalog.commands) do
    if command.section ~= section then
      section = command.section
      add("\n## %s\n\n%s\n%s|", section, text.row(header), ("|---"):rep(#header))
    end
    for _, form in ipairs(command.forms) do add(row(form)) end
  end
  return text.page("docs/commands.md", lines)
end
