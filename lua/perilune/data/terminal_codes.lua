-- Removes what a program prints for a terminal to obey: colours, cursor movements, backspaces and titles.
local terminal_codes = {}

local SEQUENCES = {
  "\27%[[0-?]*[ -/]*[@-~]", -- colours and cursor movements
  "\27[%]PX^_][^\a\27\n]*\a?", -- titles and links; a closing ESC \ matches the next pattern
  "\27[ -/]*[0-~]?", -- character sets, and whatever is left
}

--- Each backspace takes back the character before it, within its line.
local function apply_backspaces(line)
  local kept = {}
  for character in line:gmatch(".[\128-\191]*") do
    if character:byte() == 8 then table.remove(kept) else table.insert(kept, character) end
  end
  return table.concat(kept)
end

---@param text string
---@return string
function terminal_codes.remove(text)
  if text:find("\27", 1, true) then
    for _, sequence in ipairs(SEQUENCES) do text = text:gsub(sequence, "") end
  end
  -- `tput sgr0` ends with a shift-in on the Linux console and in tmux.
  for _, control in ipairs { "\a", "\14", "\15" } do
    if text:find(control, 1, true) then text = text:gsub(control, "") end
  end
  if text:find("\b", 1, true) then text = text:gsub("[^\n]+", apply_backspaces) end
  return text
end

return terminal_codes
