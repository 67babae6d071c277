-- What the generators share.
local text = {}

local MARK = "<!-- `make docs` writes what follows. -->\n"

--- Collects lines. `add` formats only when it is given values.
---@return fun(format?: string, ...) add
---@return string[] lines
function text.lines()
  local lines = {}
  return function(format, ...)
    table.insert(lines, select("#", ...) > 0 and format:format(...) or format or "")
  end, lines
end

---@param path string
---@return string
function text.read(path)
  local handle <close> = assert(io.open(path))
  return handle:read("a")
end

--- A page with its written head kept, and these lines after it.
---@param path string
---@param lines string[]
---@return string
function text.page(path, lines)
  local page = text.read(path)
  local _, last = page:find(MARK, 1, true)
  return page:sub(1, assert(last, path .. " has lost its mark")) .. table.concat(lines, "\n") .. "\n"
end

--- A template with each @NAME@ filled in.
---@param path string
---@param values table<string, string>
---@return string
function text.fill(path, values) return (text.read(path):gsub("@(%u+)@", values)) end

--- A row of a Markdown table.
---@param cells string[]
---@return string
function text.row(cells)
  local escaped = {}
  for index, cell in ipairs(cells) do escaped[index] = cell:gsub("|", "\\|") end
  return "| " .. table.concat(escaped, " | ") .. " |"
end

--- What `describe` says of each item, without repeats, in order.
---@generic T
---@param items T[]
---@param describe fun(item: T): string
---@return string[]
function text.distinct(items, describe)
  local seen, list = {}, {}
  for _, item in ipairs(items) do
    local word = describe(item)
    if not seen[word] then table.insert(list, word) end
    seen[word] = true
  end
  return list
end

return text
