local M = {}

function M.operators(x, other)
  if x == nil then
    print(#x) -- @ nil-access
    print(-x) -- @ nil-access
    print(x + 1) -- @ nil-access
    print("a" .. x) -- @ nil-access
    print(0 < x) -- @ nil-access
    print({ [x] = 1 }) -- @ nil-access
    for i = 1, x do print(i) end -- @ nil-access
    for k in x do print(k) end -- @ nil-access
    -- A metamethod of the other operand may accept it.
    print(x + other, other .. x, "%s" % x, x == 1)
  end
end

function M.conjunction(x, y)
  if not x and y then print(x.f) end -- @ nil-access
end

function M.disjunction(x, y)
  if not x or y then print(x.f) end
  if x or y then return end
  print(x.f) -- @ nil-access
end

local function quiet(text) print(text) end
local function second_only() return nil, "why" end
local function sometimes(flag) if flag then return flag end end

function M.results(flag)
  print(sometimes(flag).f)
  local value, why = second_only()
  print(why:upper())
  print(value.f) -- @ nil-access
  print(quiet("a").f) -- @ nil-access
end

return M
