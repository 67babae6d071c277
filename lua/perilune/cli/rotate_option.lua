-- The --rotate option, which subcommands read as `args.rotate`.
local rotation = require "perilune.render.rotation"

local rotate_option = {}

local function read_degrees(text)
  local degrees = math.tointeger(tonumber(text)) or text
  local problem = rotation.problem(degrees)
  if problem then return nil, problem end
  return degrees
end

---@param parser table
function rotate_option.add_option(parser)
  parser:option("--rotate", "Turn the picture clockwise by 0, 90, 180 or 270, whatever the app says.")
    :argname("DEGREES"):convert(read_degrees)
end

return rotate_option
