-- Puts a self-test's findings into words.
local models = require "perilune.core.model"

local summary = {}

local QUIRKS = {}
for _, quirk in ipairs(models.quirks) do QUIRKS[quirk.name] = quirk end

local function as_text(value)
  if type(value) ~= "boolean" then return tostring(value) end
  return value and "yes" or "no"
end

local function pattern_verdict(finding)
  if finding.reason then return "not checked: " .. finding.reason end
  if not finding.value then return "as the emulator draws it" end
  return (finding.guessed and "%s; apps do not rely on it" or "WRONG: %s"):format(finding.value)
end

local function quirk_verdict(finding)
  if finding.reason then return "not settled: " .. finding.reason end
  return ("%-5s(%s)"):format(as_text(finding.value), QUIRKS[finding.name].meaning)
end

local function advice(findings)
  local options = {}
  local open = 0
  local defaults = models.new(findings.model.name).quirks
  for _, finding in ipairs(findings.quirks) do
    if finding.reason then
      open = open + 1
    elseif finding.value ~= defaults[finding.name] then
      table.insert(options, ("--quirk %s=%s"):format(finding.name, as_text(finding.value)))
    end
  end
  local text = options[1] and "This unit needs: " .. table.concat(options, " ")
    or "This unit needs no --quirk option."
  if open == 0 then return text end
  return ("%s\nThat leaves out what was not settled: %d of %d."):format(text, open, #findings.quirks)
end

---@param findings perilune.Findings
---@return string
function summary.text(findings)
  local lines = { tostring(findings.model) }
  local function section(title, list, verdict)
    table.insert(lines, "\n" .. title)
    for _, finding in ipairs(list) do
      table.insert(lines, ("  %-26s%s"):format(finding.name, verdict(finding)))
    end
  end
  section("Patterns", findings.patterns, pattern_verdict)
  section("Quirks", findings.quirks, quirk_verdict)
  table.insert(lines, "\n" .. advice(findings))
  if findings.problem then
    table.insert(lines, "The display is NOT as it was: " .. findings.problem)
  elseif not findings.restarted then
    table.insert(lines, "Switch the display off and on to bring back the modes that it has saved.")
  end
  return table.concat(lines, "\n")
end

--- Whether nothing that apps rely on was wrong, and the display was put back.
---@param findings perilune.Findings
---@return boolean
function summary.passed(findings)
  for _, finding in ipairs(findings.patterns) do
    if finding.value and not finding.guessed then return false end
  end
  return not findings.problem
end

return summary
