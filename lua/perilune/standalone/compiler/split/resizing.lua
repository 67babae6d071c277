-- Shows that no combination of the parts' sizes moves a widget, or else joins the parts. Two labels may
-- each fit when they widen, yet not both.
--
-- Slots (see size_requests.lua) affect each other only through their outward requests. A part that changes
-- those is "far-reaching". Each slot is laid out with every combination of its own parts and the
-- far-reaching ones. If the slot's own parts never change an outward request, that covers every
-- combination of all the parts.
local resizing = {}

--- One size of a part.
---@alias perilune.SizeChoice { part: perilune.SearchedPart, arrangement: perilune.Arrangement }

---@class perilune.ResizingPart
---@field set integer its fields
---@field sizes perilune.SizeChoice[]
---@field slots string[] those in which it has a widget
---@field is_far_reaching boolean

local MOST_COMBINATIONS = 1024

local function outward_requests(arrangement)
  local lines = {}
  for index, placed in ipairs(arrangement.order) do lines[index] = placed.path .. placed.request.outward end
  return table.concat(lines, "\n")
end

---@return perilune.ResizingPart
local function describe(part, first, owners)
  local found = { set = part.set, sizes = {}, slots = {}, is_far_reaching = false }
  local first_outward = outward_requests(first)
  local seen = {}
  local in_slot = {}
  for _, arrangement in ipairs(part.arrangements) do
    local requests = { outward_requests(arrangement) }
    if requests[1] ~= first_outward then found.is_far_reaching = true end
    for _, placed in ipairs(arrangement.order) do
      if (owners[placed.path] or 0) & part.set ~= 0 then
        table.insert(requests, placed.path .. placed.request.whole)
        if not in_slot[placed.request.slot] then table.insert(found.slots, placed.request.slot) end
        in_slot[placed.request.slot] = true
      end
    end
    local key = table.concat(requests, "\n")
    if not seen[key] then table.insert(found.sizes, { part = part, arrangement = arrangement }) end
    seen[key] = true
  end
  return found
end

local function count_combinations(parts)
  local count = 1
  for _, part in ipairs(parts) do count = math.min(count * #part.sizes, MOST_COMBINATIONS + 1) end
  return count
end

--- The sizes of some parts in the combination with this number, counted from 0. The first part's
--- size changes fastest.
local function combination(parts, number)
  local choices = {}
  for index, part in ipairs(parts) do
    choices[index] = part.sizes[number % #part.sizes + 1]
    number = number // #part.sizes
  end
  return choices
end

local function fields_of(parts)
  local set = 0
  for _, part in ipairs(parts) do set = set | part.set end
  return set
end

--- A widget that is not where its own part alone would put it, if there is one.
local function misplaced(self, actual, choices)
  local function expected_for(path)
    for _, choice in ipairs(choices) do
      if (self.owners[path] or 0) & choice.part.set ~= 0 then return choice.arrangement.widgets[path] end
    end
    return self.first.widgets[path]
  end
  for _, placed in ipairs(actual.order) do
    local expected = expected_for(placed.path)
    if not expected or expected.place ~= placed.place then return placed end
  end
  for _, placed in ipairs(self.first.order) do
    if expected_for(placed.path) and not actual.widgets[placed.path] then return placed end
  end
end

--- Tries one slot's parts with the far-reaching ones. Returns "apart" if nothing moved, "joined" if it
--- had to join them, or "far-reaching" if the slot's parts proved to be so together.
local function try_slot(self, far, own)
  local parts = table.move(own, 1, #own, #far + 1, { table.unpack(far) })
  if not parts[2] then return "apart" end
  local count, far_count = count_combinations(parts), count_combinations(far)
  if count > MOST_COMBINATIONS then
    local sample = parts[#parts].sizes[1].part.sample or self.first.order[1]
    self.groups:join(fields_of(parts), "sizes", sample.subject, sample.where)
    return "joined"
  end
  local outward = {}
  for number = 0, count - 1 do
    local choices = combination(parts, number)
    local actual = self.arrange(choices)
    local placed = misplaced(self, actual, choices)
    if placed then
      self.groups:join(fields_of(parts), "layout", placed.subject, placed.where)
      return "joined"
    end
    local requests, far_number = outward_requests(actual), number % far_count
    outward[far_number] = outward[far_number] or requests
    if requests ~= outward[far_number] then return "far-reaching" end
  end
  return "apart"
end

--- The far-reaching parts, and a list of the other parts for each slot.
local function sort_into_slots(parts)
  local far, lists, list_of = {}, {}, {}
  for _, part in ipairs(parts) do
    if part.is_far_reaching then table.insert(far, part) end
    for _, slot in ipairs(part.is_far_reaching and {} or part.slots) do
      if not list_of[slot] then
        list_of[slot] = {}
        table.insert(lists, list_of[slot])
      end
      table.insert(list_of[slot], part)
    end
  end
  return far, lists
end

local function try_slots(self, parts)
  local far, lists = sort_into_slots(parts)
  for _, own in ipairs(lists[1] and lists or { {} }) do
    local outcome = try_slot(self, far, own)
    if outcome == "joined" then return end
    if outcome == "far-reaching" then
      for _, part in ipairs(own) do part.is_far_reaching = true end
      return try_slots(self, parts)
    end
  end
end

--- Joins parts that move a widget when they change size together, or that have too many sizes to tell.
---@param parts perilune.SearchedPart[]
---@param first perilune.Arrangement
---@param owners table<string, integer> the fields that decide each widget, by its path
---@param groups perilune.Groups
---@param arrange fun(choices: perilune.SizeChoice[]): perilune.Arrangement
function resizing.join_parts(parts, first, owners, groups, arrange)
  local changing = {}
  for _, part in ipairs(parts) do
    local found = describe(part, first, owners)
    if found.sizes[2] then table.insert(changing, found) end
  end
  try_slots({ first = first, owners = owners, groups = groups, arrange = arrange }, changing)
end

return resizing
