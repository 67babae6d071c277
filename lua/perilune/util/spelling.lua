-- Guesses what a misspelt name was meant to be.
local spelling = {}

--- The number of edits between two words. Swapping two neighbouring letters counts as one.
local function distance(a, b)
  local older, previous = {}, {}
  for j = 0, #b do previous[j] = j end
  for i = 1, #a do
    local row = { [0] = i }
    for j = 1, #b do
      local change = a:byte(i) == b:byte(j) and 0 or 1
      row[j] = math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + change)
      if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
        row[j] = math.min(row[j], older[j - 2] + 1)
      end
    end
    older, previous = previous, row
  end
  return previous[#b]
end

--- "; did you mean 'x'?" if one of `names` is close to `word`.
---@param word any
---@param names string[]
---@return string?
function spelling.hint(word, names)
  word = tostring(word):sub(1, 60):lower()
  local most_edits = math.max(2, #word // 3)
  local best, least = nil, most_edits + 1
  for _, name in ipairs(names) do
    local edits = distance(word, name:lower())
    if edits < least and edits < #word then best, least = name, edits end
  end
  return best and ("; did you mean '%s'?"):format(best)
end

--- The hint for `word` among the keys of `known`, or else the list of them.
---@param word any
---@param known table<string, any>
---@return string
function spelling.suggest(word, known)
  local names = {}
  for name in pairs(known) do table.insert(names, tostring(name)) end
  table.sort(names)
  return spelling.hint(word, names) or ("; the choices are " .. table.concat(names, ", "))
end

return spelling
