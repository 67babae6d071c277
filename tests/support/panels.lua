-- The source of control panels with many independent controls, for specs and the benchmark.
local panels = {}

--- A grid of toggles and two presets. `extra` may have `view` (statements before the screen is made),
--- `widgets` (more of its entries), `change` (what a toggle does) and `state` (more fields).
function panels.toggles(count, extra)
  extra = extra or {}
  return ([[local COUNT = %d
    local function home(state, app)
      local grid = { columns = %d, grow = 1, gap = 0 }
      for i = 1, COUNT do
        grid[i] = ui.toggle { value = state.on[i], h = 14, on_change = function(on) %s end }
      end
      local function preset(every) for i = 1, COUNT do state.on[i] = i %% every == 0 end end
      %s
      return ui.screen { ui.grid(grid), padding = 0, gap = 0,
        ui.row { ui.button { "Even", h = 14, on_press = function() preset(2) end },
          ui.button { "None", h = 14, on_press = function() preset(99) end } },
        %s
      }
    end
    local on = {}
    for i = 1, COUNT do on[i] = false end
    return ui.app { state = { on = on, %s }, screens = { home = home } }]])
    :format(count, count > 16 and 5 or 4, extra.change or "state.on[i] = on", extra.view or "",
      extra.widgets or "", extra.state or "")
end

--- Six relays on the keys A to F of a matrix keypad, and G for all off.
panels.KEYED_RELAYS = [[
  local function home(state)
    local screen = { title = "Relays", keys = {}, outputs = state.on }
    for i, key in ipairs { "A", "B", "C", "D", "E", "F" } do
      screen[i] = ("%s: relay %d is %s"):format(key, i, state.on[i] and "on" or "off")
      screen.keys[key] = function() state.on[i] = not state.on[i] end
    end
    function screen.keys.G() state.on = { false, false, false, false, false, false } end
    return ui.screen(screen)
  end
  return ui.app { state = { on = { false, false, false, false, false, false } }, screens = { home = home } }]]

return panels
