-- Debian's own clients, unmodified, against perilune serve.
local file = require "perilune.util.file"
local lcdproc = require "support.lcdproc"
local peers = require "support.peers"
local process = require "support.process"
local scratch = require "support.scratch"
local uv = require "perilune.util.loop"

if not peers.present() then return pending("LCDproc's clients are not here; run make peers") end

local LCDEXEC = [[
[lcdexec]
Address=127.0.0.1
Port=%d
Shell=/bin/sh
[MainMenu]
Entry=First
Entry=More
[First]
DisplayName="Not this"
Exec="echo first > chosen"
[More]
DisplayName="More"
Entry=Second
[Second]
DisplayName="Say hello"
Exec="echo second > chosen"
Feedback=yes
]]

local PERL = [[
use IO::LCDproc;
my $client = IO::LCDproc::Client->new(name => "perl", host => "127.0.0.1", port => $ARGV[0]);
my $screen = IO::LCDproc::Screen->new(name => "s");
my $title = IO::LCDproc::Widget->new(name => "t", type => "title");
my $line = IO::LCDproc::Widget->new(name => "w", align => "center", type => "string", xPos => 1, yPos => 2);
$client->add($screen);
$screen->add($title, $line);
$client->connect();
$client->initialize();
$title->set(data => "From Perl");
$line->set(data => "Hello");
<STDIN>;
]]

--- Runs one of LCDproc's own clients in a folder that holds its configuration, as client.conf.
local function start(name, folder, ...)
  local program = peers.ROOT .. "/bin/" .. name
  return process.start { program = program, cwd = folder, "-f", "-c", "client.conf", ... }
end

local function start_lcdproc(model)
  local served = lcdproc.serve(model)
  local folder = scratch.folder { ["client.conf"] = "[lcdproc]\n" }
  local client = start("lcdproc", folder, "-s", "127.0.0.1", "-p", tostring(served.port), "C")
  return { served = served, client = client }
end

local function start_lcdexec()
  local served = lcdproc.serve("VK204-25")
  local folder = scratch.folder { ["client.conf"] = LCDEXEC:format(served.port) }
  return { served = served, client = start("lcdexec", folder), folder = folder }
end

local function start_lcdvc()
  local served = lcdproc.serve("LK204-25", "--heartbeat", "off")
  local rows = {}
  for index = 1, 6 do rows[index] = ("%-24s"):format('row "' .. index .. '"') end
  local folder = scratch.folder {
    vcs = table.concat(rows),
    vcsa = string.char(6, 24, 2, 3), -- rows, columns, and the cursor's column and row
    ["client.conf"] = "[lcdvc]\nvcsDevice=vcs\nvcsaDevice=vcsa\n",
  }
  return { served = served, client = start("lcdvc", folder, "-a", "127.0.0.1", "-p", tostring(served.port)) }
end

local function start_perl()
  local library = peers.ROOT .. "/share/perl5"
  assert(uv.fs_stat(library .. "/IO/LCDproc.pm"), "run make peers again")
  local served = lcdproc.serve("VK204-25")
  local port = tostring(served.port)
  local client = process.start { program = "perl", input = true, "-I", library, "-e", PERL, port }
  return { served = served, client = client }
end

describe("Debian's client", function()
  local MODELS = { "VK204-25", "GLT240128" }
  local runs = {}

  -- Most of them sleep for about a second as they start, so all start together.
  setup(function()
    runs.perl = start_perl()
    for _, model in ipairs(MODELS) do runs[model] = start_lcdproc(model) end
    runs.lcdexec = start_lcdexec()
    runs.lcdvc = start_lcdvc()
  end)

  teardown(function()
    for _, run in pairs(runs) do
      run.client:stop("sigkill")
      run.served:close()
    end
  end)

  for _, model in ipairs(MODELS) do
    it("lcdproc shows the load of the processor on a " .. model, function()
      local served = runs[model].served
      served:await_screen("CPU.*Usr +[%d.]+%%.*Idle +[%d.]+%%")
      runs[model].client:stop()
      served:await_screen("Clients: 0")
    end)
  end

  it("lcdexec runs the command that is chosen in its menu", function()
    local served, client, folder = runs.lcdexec.served, runs.lcdexec.client, runs.lcdexec.folder
    -- Escape does nothing until lcdexec has made its menu. Another client hears whether it did.
    local observer = served:connect()
    observer.send("hello\nclient_add_key -exclusively Y\nscreen_add s\n")
    observer.await("listen s")
    repeat
      assert(not client.status, client.stderr)
      observer.heard = ""
      served:press("A")
      served:press("Y")
    until observer.await("key Y"):find("ignore s")
    served:press("G")
    served:await_screen("Not this.*More")
    for _, key in ipairs { "L", "G" } do served:press(key) end
    served:await_screen("Say hello")
    served:press("G")
    served:await_screen("finished\nsuccessfully")
    assert.equal("second\n", file.read(folder .. "/chosen"))
  end)

  it("lcdvc shows a console, with its cursor, and scrolls it by the keys", function()
    local served = runs.lcdvc.served
    served:await_screen('^row "1"\nrow "2"\nrow "3"\nrow "4"')
    served.child:await(function() return (served.emulator:status().cursor or {}).underline end, "the cursor")
    served:press("L")
    served:await_screen('^row "2"\nrow "3"\nrow "4"\nrow "5"')
  end)

  it("for Perl shows a title and a line", function()
    runs.perl.served:await_screen("██ From Perl █.*\n +Hello")
  end)
end)
