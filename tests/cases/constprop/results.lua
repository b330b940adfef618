-- test: constprop
-- test: constprop --graph path
local function pair() return 1, "b" end
local function forward() return pair() end
local function first() return (pair()) end
local a, b, c = forward()
print(a, b, c) -- expect: a = 1, b = "b", c = nil
local d, e = first()
print(d, e) -- expect: d = 1, e = nil
local function take(x, y, z)
  print(x, y, z) -- expect: x = 0, y = 1, z = "b"
end
take(0, pair())
local function any(p, q)
  print(p, q) -- expect: p is unknown, q is unknown
end
any(...)
local function silent() end
local nothing = silent()
print(nothing) -- expect: nothing = nil

local raise = error
local mode = "on"
if ... then mode = "off"; raise("no") end
print(mode) -- expect: mode = "on"

-- Lua leaves `left` in its register, and adds what is there after the call.
local left = 1
local function change() left = 10; return 0 end
local sum = left + change() -- expect: left is unknown
print(sum) -- expect: sum is unknown
