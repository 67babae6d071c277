-- Makes an animation of `ui.pages { every = }`, with a frame for each page.
local refusal = require "perilune.standalone.refusal"
local sessions = require "perilune.app.session"

local timed_pages = {}

local TICK_MS = 100

local function refuse(node, problem)
  refusal.raise(node.where, "this ui.%s cannot turn by the display's clock: %s", node.class.name, problem)
end

local function check_page(scene, pages, node)
  for _, child in ipairs(node.children) do
    if scene:target_named(child.path) then
      refuse(pages, ("a page holds a ui.%s, and no script can tell which page is showing; "
        .. "move it out of the pages, or take every out"):format(child.class.name))
    end
    for _, source in ipairs(scene.moving) do
      if source.node == child then
        refuse(pages, ("a page holds a ui.%s that moves; make it still"):format(child.class.name))
      end
    end
    check_page(scene, pages, child)
  end
end

--- Paints each page as it is at its own time.
---@param source table an entry of `scene.moving` whose kind is "pages"
---@param session perilune.Session
---@param host perilune.CompilerHost
---@param constants? table<any, integer>
---@return table source of the kind "animation"
function timed_pages.as_animation(source, session, host, constants)
  local node, box, saved, pictures = source.node, source.box, session:save(constants), {}
  -- A session of its own leaves the caller's layout as it is.
  local copy = sessions.new(host.program, session.model, host, { standalone = true })
  for page = 1, source.count do
    copy:restore(saved, constants)
    local painted = host:at_time((page - 0.5) * source.ms, function() return copy:paint() end)
    local scene = copy:scene()
    for _, other in ipairs(scene.moving) do
      if other.node.path == node.path then check_page(scene, node, other.node) end
    end
    pictures[page] = { canvas = painted:canvas():crop(box.x, box.y, box.w, box.h), delay = source.ms }
  end
  host:note(node.where, "the display turns these pages by itself, so a tap or a key does not")
  if source.ms % TICK_MS ~= 0 then host:note(node.where, "every is rounded to a tenth of a second") end
  return { kind = "animation", node = node, box = box, frames = pictures }
end

--- Whether the display turns this widget's pages.
---@param scene perilune.Scene one that has been painted, if it has such pages
---@param node perilune.Node
---@return boolean
function timed_pages.includes(scene, node)
  for _, source in ipairs(scene.moving) do
    if source.kind == "pages" and source.node == node then return true end
  end
  return false
end

return timed_pages
