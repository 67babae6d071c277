-- The manifest on a display: what is read is written back the same, and the rest gets a reason.
local manifest = require "perilune.display.storage.manifest"

local REASONS = { foreign = true, damaged = true, newer = true }

local function check(bytes)
  local contents, reason = manifest.decode(bytes)
  if not contents then return assert(REASONS[reason]) end
  local again = manifest.encode(contents)
  assert(manifest.could_have_size(#again))
  assert(manifest.encode(assert(manifest.decode(again))) == again)
end

-- Each input is also tried under a true checksum, which mutation alone would never get past.
return function(bytes)
  check(bytes)
  check(bytes .. string.pack("<i8", manifest.checksum(bytes)))
end
