-- test: check
-- test: check --graph path
local M = {}

function M.operators(x, other)
  if x == nil then
    print(#x) -- expect: nil-access
    print(-x) -- expect: nil-access
    print(x + 1) -- expect: nil-access
    print("a" .. x) -- expect: nil-access
    print(0 < x) -- expect: nil-access
    print({ [x] = 1 }) -- expect: nil-access
    for i = 1, x do print(i) end -- expect: nil-access
    for k in x do print(k) end -- expect: nil-access
    -- A metamethod of the other operand may accept it.
    print(x + other, other .. x, "%s" % x, x == 1)
  end
end

function M.conjunction(x, y)
  if not x and y then print(x.f) end -- expect: nil-access
end

function M.disjunction(x, y)
  if not x or y then print(x.f) end
  if x or y then return end
  print(x.f) -- expect: nil-access
end

local function quiet(text) print(text) end
local function second_only() return nil, "why" end
local function sometimes(flag) if flag then return flag end end

function M.results(flag)
  print(sometimes(flag).f)
  local value, why = second_only()
  print(why:upper())
  print(value.f) -- expect: nil-access
  print(quiet("a").f) -- expect: nil-access
end

return M
