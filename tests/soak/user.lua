-- Someone who taps, drags and presses at random, sometimes slowly and sometimes faster than the wire.
local user = {}

local random = math.random

local HOST_KEYS = { "A", "B", "F", "G", "H", "L" }

local function pause(site)
  local is_long = random(8) == 1
  site.clock:advance(random(is_long and 700 or 12))
end

local function stroke(site)
  local unit = site.unit
  local x, y = random(0, unit.model.width - 1), random(0, unit.model.height - 1)
  local drags = random(4) == 1 and random(30) or 0
  unit:touch("press", x, y)
  for _ = 1, drags do
    pause(site)
    x, y = x + random(-12, 12), y + random(-3, 3)
    unit:touch("drag", x, y)
  end
  pause(site)
  unit:touch("release", x, y)
  return drags + 2
end

local function keystroke(site)
  local unit = site.unit
  local keys = unit.model.keys
  -- Most keys of a matrix do nothing, so the useful ones are favoured.
  if #keys > 7 and random(4) > 1 then keys = HOST_KEYS end
  local key = keys[random(#keys)]
  unit:key(key, true)
  pause(site)
  unit:key(key, false)
  return 2
end

-- A display with no keys shows what happens on the host.
local function host_event(site)
  site.runner.session:key(HOST_KEYS[random(#HOST_KEYS)])
  site.runner:refresh()
  return 1
end

local function gesture_for(model)
  if model.touch then return stroke end
  return model.keys[1] and keystroke or host_event
end

--- Makes whole gestures until there have been `count` events; returns how many there were.
function user.act(site, count)
  local made = 0
  while made < count do
    made = made + gesture_for(site.unit.model)(site)
    pause(site)
  end
  return made
end

--- Whether one press and one release reach the host as just that.
function user.is_heard(site)
  local unit, heard = site.unit, site.heard
  local before = heard.key + heard.touch
  if not unit.model.touch and not unit.model.keys[1] then return true end
  for _, down in ipairs { true, false } do
    if unit.model.touch then
      unit:touch(down and "press" or "release", 0, 0)
    else
      unit:key(unit.model.keys[1], down)
    end
    site.clock:advance(200)
  end
  site:assert_right(60000)
  site.clock:advance(1000)
  return heard.key + heard.touch == before + 2
end

return user
