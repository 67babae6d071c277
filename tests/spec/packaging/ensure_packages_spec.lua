local file = require "perilune.util.file"
local process = require "support.process"
local scratch = require "support.scratch"

local LIST = "test plain\ntest new old\ntest rare -\nlint other\n"

--- What the script installs for the step "test", on a made-up Debian with stand-ins for its tools.
local function installs(system)
  local folder = scratch.folder {
    ["ensure-packages"] = assert(file.read("packaging/ensure-packages")),
    ["packages.txt"] = LIST,
    id = "#!/bin/sh\necho 0",
    ["dpkg-query"] = ("#!/bin/sh\nfor name in %s; do echo installed $name; done"):format(system.has or ""),
    ["apt-cache"] = ('#!/bin/sh\ntest -f updated && case " %s " in *" $2 "*) echo Candidate: 1;; esac')
      :format(system.offers),
    ["apt-get"] = '#!/bin/sh\nif [ $1 = update ]; then touch updated; else shift 4; echo "$*" >installed; fi',
  }
  local run = process.run {
    "-c", 'chmod +x * && PATH="$PWD:$PATH" ./ensure-packages test', program = "sh", cwd = folder,
  }
  assert.equal(0, run.status, run.stderr)
  return (file.read(folder .. "/installed"))
end

describe("the first make on a machine", function()
  it("takes the name that its release has for a package", function()
    assert.equal("plain new rare\n", installs { offers = "plain new old rare other" })
    assert.equal("plain old rare\n", installs { offers = "plain old rare" })
  end)

  it("does without an optional package that its processor lacks", function()
    assert.equal("plain new\n", installs { offers = "plain new" })
  end)

  it("installs nothing when any of a package's names is there", function()
    assert.is_nil(installs { offers = "plain new", has = "plain old" })
  end)
end)
