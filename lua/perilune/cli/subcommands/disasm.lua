-- perilune disasm: bytes to commands.
local disassembler = require "perilune.display.disassembler"
local file = require "perilune.util.file"
local options = require "perilune.cli.options"
local report = require "perilune.cli.report"

local command = {}

---@param parser table
function command.configure(parser)
  parser:argument("file", "The bytes a host sent, or a script; standard input if absent.")
    :args("?"):argname("FILE")
  parser:flag("--numbers", "The input is text: bytes in decimal, or in hexadecimal after 0x.")
  options.add_model(parser)
end

local function read(path)
  if path and path ~= "-" then return file.read(path) end
  return file.read_open(io.stdin, "standard input")
end

local function from_numbers(text)
  return (text:gsub("^\239\187\191", ""):gsub("[%s,]*([^%s,]*)", function(word)
    local byte = math.tointeger(tonumber(word) or -1)
    if byte and byte >= 0 and byte <= 255 then return string.char(byte) end
    if word ~= "" then report.fail("'%s' is not a byte; write 0 to 255, or 0x00 to 0xFF", word) end
    return ""
  end))
end

---@param args table
function command.run(args)
  local model = options.model(args)
  local bytes = report.check(read(args.file))
  for _, item in ipairs(disassembler.list(model, args.numbers and from_numbers(bytes) or bytes)) do
    print(("%6d  %s"):format(item.offset, item.line))
  end
end

return command
