local file = require "perilune.util.file"
local process = require "support.process"
local scratch = require "support.scratch"
local tagged_json = require "perilune.util.tagged_json"
local testing = require "perilune.testing"
local uv = require "perilune.util.loop"

local function new(folder, name) return process.run { "new", name, cwd = folder } end

describe("a newcomer with perilune new", function()
  local app

  setup(function()
    local folder = scratch.folder()
    assert.matches("cd 'my fan'\n", new(folder, "my fan").stderr)
    app = folder .. "/my fan"
  end)

  it("gets an app that runs on every kind of display", function()
    for _, model in ipairs { "GLT240128", "GLK240128-25", "GLK19264A-7T-1U", "VK204-25", "MOS-AL162" } do
      local panel <close> = testing.launch(app, { model = model })
      assert.matches("Fan", panel:text())
    end
  end)

  it("can compile it", function()
    local compiler = process.run { "compile", ".", "-o", "compiled", cwd = app }
    assert.equal(0, compiler.status, compiler.stderr)
  end)

  -- Stock Lua cannot load the sanitized module.
  if not os.getenv("PERILUNE_BUILD"):find("/sanitize$") then
    it("runs its specs with plain busted, and sees one fail when the app is broken", function()
      local folder = scratch.folder()
      new(folder, ".")
      assert(uv.fs_copyfile(folder .. "/spec/app_spec.lua", folder .. "/spec/second_spec.lua"))
      local busted = { program = "busted", cwd = folder }
      busted.env = { LUA_PATH_5_4 = false, LUA_CPATH_5_4 = false }
      local passing = process.run(busted)
      assert.matches("4 successes / 0 failures / 0 errors", passing.stdout)
      assert.equal(0, passing.status)
      assert(file.write(folder .. "/main.lua", (file.read(folder .. "/main.lua"):gsub("running", "on"))))
      assert.equal(1, process.run(busted).status)
    end)

    it("has an editor that finds the sources and the commands", function()
      local library = tagged_json.decode(file.read(app .. "/.luarc.json"))["workspace.library"]
      assert.truthy(uv.fs_stat(library[1] .. "/perilune/ui.lua"))
      assert.matches("function Display:draw_line", file.read(library[2] .. "/commands.lua"))
    end)
  end

  it("never loses work that is there", function()
    local folder = scratch.folder { ["fan/main.lua"] = "mine", notes = "also mine" }
    for _, name in ipairs { "fan", "notes", "." } do
      local refused = new(folder, name)
      assert.equal(1, refused.status)
      assert.matches("there already", refused.stderr)
    end
    assert.equal("mine", file.read(folder .. "/fan/main.lua"))
    assert.is_nil(uv.fs_stat(folder .. "/fan/spec"))
  end)

  it("is told when the folder cannot be made", function()
    local folder = scratch.folder { notes = "" }
    assert.matches("cannot make the folder notes/fan", new(folder, "notes/fan").stderr)
    assert.equal(2, new(folder, "").status)
  end)
end)
