local environment = require "perilune.standalone.compiler.explore.environment"
local trace = require "perilune.standalone.compiler.trace"

local A, B = 1, 2
local library = environment.program("main.lua", error, print).library

local function view_of(body)
  return assert(load("return function(state) " .. body .. " end", "@app.lua", "t", library))()
end

--- Runs a view on each state in turn, until it shows nothing new. Returns its last result, all that its
--- results depend on, and whether it combined the two fields anywhere.
local function run(body, states)
  local is_combined = false
  local tracer = trace.new {
    library = library, constants = {}, is_drawing = function() return true end,
    on_dependency = function(taint) is_combined = is_combined or taint == A | B end,
  }
  local view = tracer:view(view_of(body))
  local result, taints
  repeat
    local revision = tracer.heap.revision
    taints = 0
    for _, state in ipairs(states) do
      tracer.heap:add_state(state, { a = A, b = B }, 0)
      local taint
      result, taint = view(state)
      is_combined = is_combined or taint == A | B
      taints = taints | taint
    end
  until tracer.heap.revision == revision
  return result, taints, is_combined
end

describe("traced code gives the same results as Lua itself:", function()
  local many = {}
  for index = 1, 300 do many[index] = ("k%d = %d.5, 's%d'"):format(index, index, index) end
  for name, body in pairs {
    ["arithmetic"] = [[local a, b, f = state.a, state.b, 2.5
      return { a + b, a - b, a * b, a / b, a % b, a ^ b, a // b, -a, a + 1, a - 1, a + 1000, a - 0.5, a * 3,
        a % 4, a ^ 2, a / 2, a // 2, 1 - a, 2 * f, f // 1, 3.0, -70000, 1e100, "10" + a }]],
    ["bits"] = [[local a, b = state.a, state.b
      return { a & b, a | b, a ~ b, ~a, a << b, a >> b, a & 6, a | 8, a ~ 1, a << 2, a >> 1,
        1 << a, 99 >> b }]],
    ["comparisons"] = [[local a, b, none = state.a, state.b, nil
      return { a == b, a ~= b, a < b, a <= b, a > b, a >= b, a == 7, a == "7", a < 7, a <= 7, a > 7, a >= 7,
        a > 6.0, not a, not none, none or a, a or b, a and b, none == nil, a > b and "x" or "y",
        "a" < "b" }]],
    ["loops"] = [[local out = {}
      for i = state.a, 1, -3 do out[#out + 1] = i end
      for x = 0.5, 2 do out[#out + 1] = x end
      for _ = 1, 0 do out[1] = "never" end
      for key, value in pairs { x = 1, y = 2 } do table.insert(out, key .. value) end
      for word in ("a b"):gmatch("%a") do table.insert(out, word) end
      local n = 0
      while true do n = n + 1 if n > state.b then break end end
      repeat local half = n // 2 n = half until half == 0
      for i = 1, 3 do if i == 2 then goto skip end out[#out + 1] = -i ::skip:: end
      return { out, n }]],
    ["closures"] = [[local counters = {}
      for i = 1, 2 do
        local n = i * 10
        counters[i] = { up = function() n = n + i end, get = function() return function() return n end end }
      end
      counters[2].up() counters[2].up() counters[1].up()
      local function factorial(n) if n < 2 then return 1 end return n * factorial(n - 1) end
      return { counters[1].get()(), counters[2].get()(), factorial(5) }]],
    ["several values"] = [[
      local function pass(first, ...) local x, y = ... return select("#", ...), y, x, ... end
      local function tail(...) return pass(...) end
      local object = { n = 4 }
      function object:times(k) return self.n * k end
      local p, q, r = (pass(1, 2))
      return { { tail(1, 2, 3) }, { pass() }, p, q, r, object:times(2), table.unpack { 5, 6 } }]],
    ["callbacks"] = [[local list = { 3, 1, 2 }
      table.sort(list, function(x, y) return x > y end)
      return { list, (("abc"):gsub("%a", function(letter) return letter:upper() .. state.a end)) }]],
    ["long functions"] = ("local t = { %s }%s t.k300 = t.k299 + 0.25 return t")
      :format(table.concat(many, ", "), ("\n"):rep(300)),
  } do
    it(name, function()
      local state = { a = 7, b = 3 }
      assert.same(view_of(body)(state), (run(body, { state })))
    end)
  end
end)

describe("a trace, with only one field changed at a time,", function()
  local function one_at_a_time(body)
    return select(2, run(body, { { a = 0, b = 0 }, { a = 1, b = 0 }, { a = 0, b = 1 } }))
  end

  -- Each gives the same result in those three states, and another when both fields are 1.
  for name, body in pairs {
    ["a product"] = "return state.a * state.b",
    ["a comparison of texts"] = "return table.concat { state.a, state.b } == '11'",
    ["a lookup"] = "return ({ [2] = true })[state.a + state.b]",
    ["nested conditions"] = "if state.a == 1 and state.b == 1 then return 1 end return 0",
    ["variables that are not assigned"] = [[local x, y = false, false
      if state.a == 1 then x = true end
      if state.b == 1 then y = true end
      return x and y]],
    ["members that are not assigned"] = [[local t = {}
      if state.a == 1 then t.x = true end
      if state.b == 1 then t.y = true end
      return t.x and t.y]],
    ["a list's length"] = [[local t = {}
      if state.a == 1 then table.insert(t, "a") end
      if state.b == 1 then table.insert(t, "b") end
      return #t == 2]],
    ["a count of keys"] = [[local t, n = { x = ({ 1 })[state.a], y = ({ 1 })[state.b] }, 0
      for _ in pairs(t) do n = n + 1 end
      return n == 2]],
    ["a value that is nil only for both"] = [[local t = { ({ [0] = 0, 1 })[state.a + state.b] }
      return #t]],
    ["a loop's bounds"] = "local n = 0 for _ = 2 - state.a, state.b do n = 1 end return n",
    ["an early return"] = [[local function is_set(n) if n == 1 then return true end return false end
      return is_set(state.a) and is_set(state.b)]],
    ["the choice of a function"] = [[
      local fs = { [0] = function() return 0 end, function() return state.b end }
      return fs[state.a]()]],
    ["the choice of a table"] = [[local ts = { [0] = {}, {} }
      ts[state.a].x = state.b
      return ts[1].x == 1]],
    ["a key"] = "local t = {} t[state.a] = true return t[2 - state.b]",
    ["a number of results"] = "return #{ table.unpack({ 1 }, 2 - state.a, state.b) }",
    ["a library's callback"] = [[return (("1"):gsub(state.a, function() return 1 - state.b end))]],
    ["an iterator that is not advanced"] = [[local digit = ("001"):gmatch(".")
      if state.a == 1 then digit() end
      if state.b == 1 then digit() end
      return digit()]],
    ["a list that is not shortened"] = [[local t = { 1, 2 }
      if state.a == 1 then table.remove(t) end
      if state.b == 1 then table.remove(t) end
      return t[1] ]],
  } do
    it("finds that they are combined by " .. name, function()
      assert.are_not.same(view_of(body) { a = 0, b = 0 }, view_of(body) { a = 1, b = 1 })
      assert.is_true((select(2, one_at_a_time(body))))
    end)
  end

  for name, body in pairs {
    ["conditions one after another"] = [[local x = state.a == 1 and "on" or "off"
      local y if state.b == 1 then y = "on" else y = "off" end
      return x]],
    ["a loop over a list of them"] = [[local out = {}
      for index, n in ipairs { state.a, state.b } do out[index] = n == 1 and "on" or "off" end
      return out[1] ]],
    ["appending each to a list"] = [[local out = {}
      table.insert(out, ("%d"):format(state.b)) table.insert(out, state.a + 1)
      return out[2] ]],
    ["a helper that is given each"] = [[local function name(n) if n == 1 then return "on" end return "off" end
      local names = { name(state.a), name(state.b) }
      return names[1] ]],
  } do
    it("keeps them apart through " .. name, function()
      assert.same({ A, false }, { one_at_a_time(body) })
    end)
  end

  for what, body in pairs {
    pcall = "pcall(error)",
    ["a coroutine"] = "coroutine.wrap(print)",
    setmetatable = "setmetatable({}, {})",
    ["a conditional change"] = "local n local function set() n = 1 end if state.a == 1 then set() end",
    ["code that runs this long"] = "while true do end",
  } do
    it("gives up on " .. what, function()
      assert.error_matches(function() one_at_a_time(body) end, "cannot follow " .. what)
    end)
  end
end)
