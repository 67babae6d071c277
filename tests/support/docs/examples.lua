-- Runs an example of the manual in a process and a folder of its own.
local file = require "perilune.util.file"
local golden = require "perilune.testing.golden"
local pages = require "support.docs.pages"
local process = require "support.process"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

local examples = {}

local ROOT, FILE = uv.cwd(), "example.lua"

-- These add no line before the code, so that an error's line is the page's.
local WITH_STATE = "local app = (function() %s\nend)() "
  .. "for field, value in pairs(%s) do app.state[field] = value end return app"
local AS_APP = 'local ui = require "perilune.ui" '
  .. "return ui.app { screens = { home = function(state, app) return %s\nend } }"

local function source_of(example)
  local code = example.code
  if example.kind == "widget" then
    code = AS_APP:format(code:find("^ui%.screen") and code or "ui.screen { " .. code .. "\n}")
  end
  if example.state then code = WITH_STATE:format(code, example.state) end
  return ("\n"):rep(example.line - 1) .. code:gsub("^#", "--")
end

--- Beside the example lie `apps`, and the files of its `folder` or else, as main.lua, the last app
--- that its page showed.
local function make_folder(example)
  local folder = scratch.folder {
    [FILE] = source_of(example),
    ["main.lua"] = not example.folder and example.last_app or nil,
  }
  local lent = example.folder and pages.list(example.folder, ".") or {}
  assert(lent[1] or not example.folder, "the example's folder is empty or missing")
  for _, path in ipairs { "apps", table.unpack(lent) } do
    assert(uv.fs_symlink(ROOT .. "/" .. path, folder .. "/" .. path:match("[^/]*$")))
  end
  return folder
end

local commands = {}

function commands.app(example, folder, model, picture)
  local command = { "screenshot", FILE, "-o", picture, "--do", example["do"] or "", cwd = folder }
  if model then table.insert(command, "--model=" .. model) end
  return command
end

commands.widget = commands.app

function commands.spec(_, folder)
  local build = os.getenv("PERILUNE_BUILD"):sub(#ROOT + 2)
  return { program = "tests/busted", build, "-C", folder, FILE }
end

function commands.script(_, folder, model, picture)
  return { "exec", ROOT .. "/tests/support/docs/script.lua", FILE, picture, model, cwd = folder }
end

--- What is wrong with one of `example.runs`, if anything. PERILUNE_UPDATE=1 saves its picture.
function examples.problem(example, run)
  if (example["do"] or example.state) and commands[example.kind] ~= commands.app then
    return "only an app or a widget takes `do` and `state`"
  end
  local folder = make_folder(example)
  local taken = folder .. "/taken.png"
  local child = process.run(commands[example.kind](example, folder, run.model, taken))
  if child.status ~= 0 then return child.stdout .. child.stderr end
  if not run.picture then return nil end
  local bytes = file.read(taken)
  if not bytes then return "it has a name, but no display to take a picture of" end
  local panel = { save = function(_, path) return file.write(path, bytes) end }
  local problem = golden.picture_problem(panel, run.picture)
  return problem and (problem:gsub("run again with .*", "run make docs"))
end

return examples
