-- Makes text that cannot act on a terminal: controls and broken bytes are spelt out.

---@param text string
---@return string
return function(text)
  local function spell(byte) return ("\\%03d"):format(byte:byte()) end
  text = text:gsub("[\0-\8\11-\31\127]", spell):gsub("\194[\128-\159]", function(control)
    return ("\\u{%X}"):format(control:byte(2))
  end)
  local parts, start = {}, 1
  while true do
    local valid, broken = utf8.len(text, start)
    if valid then return table.concat(parts) .. text:sub(start) end
    table.insert(parts, text:sub(start, broken - 1) .. spell(text:sub(broken, broken)))
    start = broken + 1
  end
end
