-- Goes through tables in key order. Lua's own order differs from run to run, and compiled output
-- must not.
local key_order = {}

local RANKS = { number = 1, string = 2, boolean = 3 }
local UNRANKED = 4

local function precedes(a, b)
  local rank, other = RANKS[type(a)] or UNRANKED, RANKS[type(b)] or UNRANKED
  if rank ~= other then return rank < other end
  if rank <= RANKS.string then return a < b end
  return rank == RANKS.boolean and b and not a
end

--- The keys include `current`, even if the loop has just cleared it.
local function sorted_keys(subject, current, on_tie)
  local keys = { current }
  for key in next, subject do
    if not rawequal(key, current) then keys[#keys + 1] = key end
  end
  table.sort(keys, precedes)
  if keys[2] ~= nil and not RANKS[type(keys[#keys - 1])] then on_tie() end
  return keys
end

--- A `next` and a `pairs`.
---@param on_tie function called for keys that have no order, such as tables
---@return function next, function pairs
function key_order.iterators(on_tie)
  local orders = setmetatable({}, { __mode = "k" })

  local function sort_keys(subject, current)
    local keys, places = sorted_keys(subject, current, on_tie), {}
    for place, key in ipairs(keys) do places[key] = place end
    orders[subject] = { keys = keys, places = places }
    return orders[subject]
  end

  local function ordered_next(subject, current)
    if type(subject) ~= "table" then return next(subject) end
    local order = orders[subject]
    if not (order and order.places[current]) then order = sort_keys(subject, current) end
    for place = (order.places[current] or 0) + 1, #order.keys do
      local key = order.keys[place]
      if rawget(subject, key) ~= nil then return key, rawget(subject, key) end
    end
    orders[subject] = nil
    return nil
  end

  return ordered_next, function(subject)
    local step, invariant, first = pairs(subject)
    return step == next and ordered_next or step, invariant, first
  end
end

local function encode_in_order(encode, value)
  local text, message = encode(value)
  if not text or type(value) ~= "table" then return text, message end
  local parts = {}
  if text:find("^%[") then
    local last = 0
    for index in next, value do last = math.max(last, index) end
    for index = 1, last do parts[index] = encode_in_order(encode, rawget(value, index)) end
    return "[" .. table.concat(parts, ",") .. "]"
  end
  for index, key in ipairs(sorted_keys(value)) do
    parts[index] = encode(tostring(key)) .. ":" .. encode_in_order(encode, rawget(value, key))
  end
  return "{" .. table.concat(parts, ",") .. "}"
end

--- A cjson module that writes an object's members in order.
---@param cjson table
---@return table
function key_order.json(cjson)
  return setmetatable({
    encode = function(value) return encode_in_order(cjson.encode, value) end,
    new = function() return key_order.json(cjson.new()) end,
  }, { __index = cjson })
end

return key_order
