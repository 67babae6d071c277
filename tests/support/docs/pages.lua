-- Reads the manual's pages: their examples, links and headings.
--
-- Every block of Lua is an example. A comment on the line before it may say more:
--
--   <!-- example: NAME model=A,B do="tap Order; wait 500" folder=apps/kiosk state="{ n = 3 }" -->
--
-- NAME asks for a picture, docs/pictures/NAME.png or, with several models, NAME-MODEL.png.
local file = require "perilune.util.file"
local uv = require "perilune.util.loop"

local pages = { PICTURES = "docs/pictures" }

local SETTINGS = { model = true, ["do"] = true, folder = true, state = true }

--- The paths in a folder whose names match a pattern, in order.
function pages.list(folder, pattern)
  local paths, listing = {}, uv.fs_scandir(folder)
  for name in function() return listing and uv.fs_scandir_next(listing) end do
    if name:find(pattern) then table.insert(paths, folder .. "/" .. name) end
  end
  table.sort(paths)
  return paths
end

local function read_settings(comment, where)
  local settings = {}
  local function take(key, value)
    if not SETTINGS[key] then error(("%s: an example has no setting '%s'"):format(where, key), 0) end
    settings[key] = value
    return ""
  end
  local rest = comment:gsub("(%a+)=([\"'])(.-)%2", function(key, _, value) return take(key, value) end)
  rest = rest:gsub("(%a+)=(%S+)", take):match("^%s*(.-)%s*$")
  if rest:find("[^%w_-]") then error(("%s: '%s' cannot name an example"):format(where, rest), 0) end
  settings.name = rest ~= "" and rest or nil
  return settings
end

local function kind_of(code)
  local bare = ("\n" .. code):gsub("\n%s*%-%-[^\n]*", "")
  if bare:find("^%s*ui%.") then return "widget" end
  if bare:find("\n%s*describe%(") or bare:find("\n%s*it%(") then return "spec" end
  return bare:find("\nreturn ui%.app") and "app" or "script"
end

--- One run for each model, with the picture that it must give.
local function runs_of(example)
  local runs = {}
  for model in (example.model or ""):gmatch("[^,]+") do table.insert(runs, { model = model }) end
  runs[1] = runs[1] or {}
  for _, run in ipairs(runs) do
    local suffix = runs[2] and "-" .. run.model or ""
    run.picture = example.name and ("%s/%s%s.png"):format(pages.PICTURES, example.name, suffix)
  end
  return runs
end

local function add_example(page, block, comment)
  local where = ("%s:%d"):format(page.path, block.line)
  local example = read_settings(comment or "", where)
  example.where, example.line, example.code = where, block.line, table.concat(block, "\n")
  example.kind, example.runs, example.last_app = kind_of(example.code), runs_of(example), page.last_app
  if example.kind == "app" then page.last_app = example.code end
  table.insert(page.examples, example)
end

local function read_prose(page, line)
  local heading = line:match("^#+%s+(.-)%s*$")
  if heading then
    page.anchors[heading:lower():gsub("[^%w%s_\128-\255-]", ""):gsub("%s", "-")] = true
  end
  line = line:gsub("`[^`]*`", "code")
  for _, pattern in ipairs { "%]%(([^%s)]+)", 'src="(.-)"', 'href="(.-)"', "^%[.-%]:%s+(%S+)" } do
    for target in line:gmatch(pattern) do
      if not target:find("^%a+:") then table.insert(page.links, target) end
    end
  end
end

--- A page has `examples`, relative `links`, and the `anchors` of its headings.
function pages.parse(path, text)
  local page = { path = path, text = text, examples = {}, links = {}, anchors = {} }
  local number, block, comment = 0, nil, nil
  for line in (text .. "\n"):gmatch("(.-)\n") do
    number = number + 1
    local language = line:match("^%s*```%s*(%w*)")
    if block and language then
      if block.language == "lua" then add_example(page, block, comment) end
      block, comment = nil, nil
    elseif block then
      table.insert(block, line)
    elseif comment and line:find("%S") and language ~= "lua" then
      error(("%s:%d: a block of Lua must follow an example's comment"):format(path, number), 0)
    elseif language then
      block = { language = language, line = number + 1 }
    else
      comment = comment or line:match("^%s*<!%-%-%s*example:(.-)%-%->%s*$")
      read_prose(page, line)
    end
  end
  if block then error(("%s:%d: the block never ends"):format(path, block.line), 0) end
  return page
end

function pages.read(path) return pages.parse(path, assert(file.read(path))) end

--- The README and docs/*.md.
function pages.all()
  local all = { uv.fs_stat("README.md") and pages.read("README.md") or nil }
  for _, path in ipairs(pages.list("docs", "%.md$")) do table.insert(all, pages.read(path)) end
  return all
end

return pages
