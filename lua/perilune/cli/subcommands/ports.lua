-- perilune ports: lists the serial ports, without opening any.
local port = require "perilune.core.port"
local printable = require "perilune.util.printable"
local report = require "perilune.cli.report"

local command = {}

function command.configure() end

function command.run()
  local ports = port.scan()
  if #ports == 0 then
    report.log("no serial ports; plug the display in, and see what dmesg says")
  end
  for _, found in ipairs(ports) do
    local ids = found.vendor ~= 0 and ("%04x:%04x"):format(found.vendor, found.product) or ""
    local line = ("%-14s %-10s %-8s %s"):format(
      found.path, ids, found.display and "display" or "", found.description)
    print(printable(line:match "^(.-)%s*$"))
  end
end

return command
