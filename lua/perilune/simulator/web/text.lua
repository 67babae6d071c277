-- Makes any bytes fit to send to the page: valid UTF-8, and no longer than `limit` or so.
local printable = require "perilune.util.printable"

---@param bytes string
---@param limit integer
---@return string
return function(bytes, limit)
  if #bytes <= limit then return printable(bytes) end
  return printable((bytes:sub(1, limit):gsub("[\194-\244][\128-\191]*$", ""))) .. "…"
end
