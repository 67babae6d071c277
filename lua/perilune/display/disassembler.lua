-- Spells out what a host sends, as the Lua calls that would send it.
local disassembler = {}

local LONGEST_DATA = 24
local XMODEM_BLOCK = 128
local XMODEM_FRAME = 133 -- a block with its header and its checksum

local function quote_bytes(bytes)
  local shown = bytes:sub(1, LONGEST_DATA):gsub("[^ !#-Z^-~]", function(byte)
    return ("\\%03d"):format(byte:byte())
  end)
  if #bytes <= LONGEST_DATA then return ('"%s"'):format(shown) end
  return ('"%s"...[%d bytes]'):format(shown, #bytes)
end

local ESCAPES = { ["\\"] = "\\\\", ['"'] = '\\"', ["\n"] = "\\n" }

--- A code that stands for no character is shown as its number.
local function quote_text(item)
  local index = 0
  return '"' .. item.text:gsub("[^\128-\191][\128-\191]*", function(character)
    index = index + 1
    local has_none = character == "\u{FFFD}" or character:byte() < 32
    return ESCAPES[character] or has_none and ("\\%03d"):format(item.bytes:byte(index))
  end) .. '"'
end

--- One item of `model:decode`, as a line.
---@param item table
---@return string
function disassembler.line(item)
  if item.text then
    return ("write(%s)"):format(quote_text(item))
  elseif item.unknown then
    return ("-- unknown opcode %d"):format(item.unknown)
  end
  local words = {}
  for index, argument in ipairs(item) do
    words[index] = type(argument) == "string" and quote_bytes(argument) or tostring(argument)
  end
  if item.upload then words[#words] = ("[%d bytes]"):format(item[#item]) end
  return ("%s(%s)"):format(item.name, table.concat(words, ", "))
end

--- What the host sends after an upload's header: each byte and its confirmation, or framed blocks.
---@param item table
---@return integer
function disassembler.transfer_size(item)
  local size = item[#item]
  if item.upload == "echo" then return 2 * size end
  local blocks = (size + XMODEM_BLOCK - 1) // XMODEM_BLOCK
  return blocks * XMODEM_FRAME + 1
end

--- Every item of a stream, with its offset from 0.
---@param model perilune.Model
---@param bytes string
---@return { offset: integer, size: integer, line: string }[]
function disassembler.list(model, bytes)
  local listing = {}
  local at = 1
  local function add(size, line)
    table.insert(listing, { offset = at - 1, size = size, line = line })
    at = at + size
  end
  while at <= #bytes do
    local items = model:decode(bytes, at)
    if #items == 0 then add(#bytes - at + 1, "-- unfinished: " .. quote_bytes(bytes:sub(at))) end
    for _, item in ipairs(items) do
      add(#item.bytes, disassembler.line(item))
      if item.upload and at <= #bytes then
        add(math.min(disassembler.transfer_size(item), #bytes - at + 1), "-- the transfer")
      end
    end
  end
  return listing
end

return disassembler
