-- perilune serve beside LCDd, each with the same real client and its own emulated VK204-25.
local machine = require "bench.machine"
local peers = require "support.peers"
local process = require "support.process"
local report = require "bench.report"
local rigs = require "bench.rig"
local scratch = require "support.scratch"

local MODEL = "VK204-25"
local BYTES_SECONDS, IDLE_SECONDS, COMMANDS = 20, 30, 40

-- Sets a line of text for each line of its input.
local PERL = [[
use IO::LCDproc;
my $client = IO::LCDproc::Client->new(name => "perl", host => "127.0.0.1", port => $ARGV[0]);
my $screen = IO::LCDproc::Screen->new(name => "s");
my $line = IO::LCDproc::Widget->new(name => "w", type => "string", xPos => 1, yPos => 2);
$client->add($screen);
$screen->add($line);
$client->connect();
$client->initialize();
while (<STDIN>) { chomp; $line->set(data => $_); }
]]

local function our_server(name, heartbeat)
  local rig = rigs.new(MODEL):perilune("serve", "--listen", "127.0.0.1:0", "--heartbeat", heartbeat)
  local announcement = "clients on 127%.0%.0%.1:(%d+)\n"
  rig.name = name
  rig.server_port = rig.child:await_output(announcement).stderr:match(announcement)
  return rig
end

--- Its heartbeat is off.
local function their_server()
  local rig = rigs.new(MODEL)
  rig.child = peers.lcdd { driver = "MtxOrb", device = rig.port.path, settings = "Size=20x4\nType=vkd" }
  peers.lcdd_client(rig.child).close()
  rig.name = "LCDd"
  rig.server_port = tostring(rig.child.port)
  return rig
end

--- Starts a client, which the rig stops when it closes.
local function set_client(rig, how)
  if rig.client then rig.client.close() end
  local child = process.start(how)
  rig.client = { stdin = child.stdin, close = function() child:stop("sigkill") end }
end

local function shows(rig, pattern)
  return function() return rig.emulator:text():find(pattern) end
end

--- How fast `count(rig)` grows, for each rig over the same seconds.
local function rates(all, seconds, count)
  local before, per_second = {}, {}
  for _, rig in ipairs(all) do before[rig] = count(rig) end
  rigs.pause(seconds * 1000)
  for _, rig in ipairs(all) do per_second[rig] = (count(rig) - before[rig]) / seconds end
  return per_second
end

local function bytes(theirs, ours)
  report.section(("LCDproc: the lcdproc client's CPU screen, %d s"):format(BYTES_SECONDS))
  local both, folder = { theirs, ours }, scratch.folder { ["client.conf"] = "[lcdproc]\n" }
  local function await_readings()
    for _, rig in ipairs(both) do
      rig:await(shows(rig, "Usr +[%d.]+%%.*Idle"), rig.name .. " to show the load")
    end
  end
  for _, rig in ipairs(both) do
    set_client(rig, {
      program = peers.ROOT .. "/bin/lcdproc", cwd = folder,
      "-f", "-c", "client.conf", "-s", "127.0.0.1", "-p", rig.server_port, "C",
    })
  end
  await_readings()
  local rate = rates(both, BYTES_SECONDS, function(rig) return rig.emulator:status().received end)
  await_readings()
  report.row { theirs.name, rate[theirs], "bytes/s" }
  report.row { ours.name, rate[ours], "bytes/s", at_most = rate[theirs] / 2 }
end

local function start_perl(rig)
  local library = peers.ROOT .. "/share/perl5"
  set_client(rig, { program = "perl", input = true, "-I", library, "-e", PERL, rig.server_port })
  rig.client.stdin:write("Ready\n")
  rig:await(shows(rig, "Ready"), rig.name .. " to show Perl's screen")
end

--- The pauses are uneven, so that the commands fall all over the cycle of a program that polls.
local function command_times(rig)
  local times = {}
  for index = 1, COMMANDS do
    rigs.pause(20 + index * 37 % 125)
    local text = ("Reading %02d"):format(index)
    times[index] = rig:time(function() rig.client.stdin:write(text .. "\n") end, shows(rig, text))
  end
  return times
end

local function commands(theirs, ours)
  report.section("LCDproc: Perl's command to changed screen")
  local their_median = report.times(theirs.name, command_times(theirs))
  report.times(ours.name, command_times(ours), their_median / 20)
end

local function idle(all)
  report.section(("LCDproc: wake-ups with a still screen, %d s"):format(IDLE_SECONDS))
  local rate = rates(all, IDLE_SECONDS, function(rig) return machine.wake_ups(rig.child.pid) end)
  for index, rig in ipairs(all) do
    report.row { rig.name, rate[rig], "a second", at_most = index > 1 and rate[all[1]] / 10 or nil }
  end
end

return function()
  assert(peers.present(), "LCDd and its clients are not in build/peers, which needs a Debian system")
  local theirs <close> = their_server()
  local ours <close> = our_server("Perilune", "off")
  bytes(theirs, ours)
  start_perl(theirs)
  start_perl(ours)
  commands(theirs, ours)
  local beating <close> = our_server("Perilune, with the heartbeat", "open")
  start_perl(beating)
  idle { theirs, ours, beating }
end
