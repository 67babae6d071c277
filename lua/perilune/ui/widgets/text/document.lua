-- A text as rows that fit a width. Only the paragraphs near a position are ever wrapped, so a step
-- through a document takes the same time however long the document is.
local lines = require "perilune.ui.lines"

local document = {}

--- A row of a paragraph, both counted from 1.
---@alias perilune.TextPosition { paragraph: integer, row: integer }

---@class perilune.Document
---@field paragraphs table
---@field private read fun(index: integer): string
---@field private font perilune.Font
---@field private width integer
local Document = {}
Document.__index = Document

-- Splitting or wrapping a string longer than this is slow enough to be worth caching.
local LONG = 500

--- Remembers the results for the last few long strings. A string is found by comparing, since that takes
--- no time when the app passes the same string again.
local function new_cache(size)
  local entries = {}
  return function(content, font, width, make)
    if #content < LONG then return make() end
    for _, entry in ipairs(entries) do
      if entry.font == font and entry.width == width and entry.content == content then
        -- Two copies of a string are compared byte by byte, so keep the one that the app has now.
        entry.content = content
        return entry.result
      end
    end
    table.insert(entries, 1, { content = content, font = font, width = width, result = make() })
    entries[size + 1] = nil
    return entries[1].result
  end
end

local cached_split, cached_wrap = new_cache(2), new_cache(16)

--- The lines of a string. A line feed at the very end starts no new line.
---@param content string
---@return string[]
function document.split(content)
  return cached_split(content, nil, nil, function()
    local paragraphs, start = {}, 1
    while start <= #content do
      local line_feed = content:find("\n", start, true) or #content + 1
      local last = content:byte(line_feed - 1) == 13 and line_feed - 2 or line_feed - 1
      table.insert(paragraphs, content:sub(start, last))
      start = line_feed + 1
    end
    return paragraphs
  end)
end

---@param paragraphs table
---@param read fun(index: integer): string gives a paragraph's text
---@param font perilune.Font
---@param width integer
---@return perilune.Document
function document.new(paragraphs, read, font, width)
  local self = { paragraphs = paragraphs, read = read, font = font, width = width, wrapped = {} }
  return setmetatable(self, Document)
end

--- The rows of one paragraph. There is always at least one.
---@param index integer
---@return string[]
function Document:rows_of(index)
  if not self.wrapped[index] then
    local content = self.read(index)
    self.wrapped[index] = cached_wrap(content, self.font, self.width,
      function() return lines.wrap(self.font, content, self.width) end)
  end
  return self.wrapped[index]
end

--- The position that is so many rows further on, or further back, but within the document.
---@param from perilune.TextPosition
---@param rows integer
---@return perilune.TextPosition
function Document:move(from, rows)
  local paragraph, row = from.paragraph, from.row + rows
  while row < 1 and paragraph > 1 do
    paragraph = paragraph - 1
    row = row + #self:rows_of(paragraph)
  end
  while row > #self:rows_of(paragraph) and paragraph < #self.paragraphs do
    row = row - #self:rows_of(paragraph)
    paragraph = paragraph + 1
  end
  return { paragraph = paragraph, row = math.max(1, math.min(row, #self:rows_of(paragraph))) }
end

--- Where the last page starts.
---@param rows integer on a page
---@return perilune.TextPosition
function Document:last_page(rows)
  local last = math.max(1, #self.paragraphs)
  return self:move({ paragraph = last, row = #self:rows_of(last) }, 1 - rows)
end

--- Up to `count` rows, from a position on.
---@param from perilune.TextPosition
---@param count integer
---@return string[] rows
---@return ("left"|"right")[] sides where each row starts
function Document:page(from, count)
  local page, sides = {}, {}
  local first = from.row
  for paragraph = from.paragraph, #self.paragraphs do
    local rows = self:rows_of(paragraph)
    table.move(rows, first, math.min(#rows, first + count - #page - 1), #page + 1, page)
    local side = lines.starting_side(rows[1])
    for index = #sides + 1, #page do sides[index] = side end
    if #page >= count then break end
    first = 1
  end
  return page, sides
end

--- How many paragraphs lie before a position, with a fraction for the one that it is in.
---@param position perilune.TextPosition
---@return number
function Document:distance(position)
  return position.paragraph - 1 + (position.row - 1) / #self:rows_of(position.paragraph)
end

return document
