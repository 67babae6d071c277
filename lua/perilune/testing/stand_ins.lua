-- Puts a test's stand-ins in place of real requests, programs and brokers. They replace only the
-- outermost step, so an app's arguments are checked, and its time-outs run, as they are for real.

local stand_ins = {}

--- Each has the `start` function of the module that it replaces.
---@class perilune.StandIns
---@field http? table for data/http_client.lua
---@field process? table for data/child_process.lua
---@field mqtt? table for data/mqtt_session.lua

--- The stand-ins that the options of `testing.launch` ask for.
---@param options { http: function?, process: function?, mqtt: perilune.TestBroker? }
---@param clock perilune.Clock
---@return perilune.StandIns
function stand_ins.new(options, clock)
  return {
    http = options.http and require("perilune.testing.stand_in_http").new(options.http, clock),
    process = options.process and require("perilune.testing.stand_in_process").new(options.process, clock),
    mqtt = options.mqtt and require("perilune.testing.stand_in_broker").sessions(options.mqtt, clock),
  }
end

return stand_ins
