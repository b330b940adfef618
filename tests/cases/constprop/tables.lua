-- test: constprop
-- test: constprop --graph path
local sizes = { small = 1, 10, 20 }
print(sizes.small, sizes[2], sizes[3]) -- expect: sizes.small = 1, sizes[2] = 20, sizes[3] = nil

-- Nobody can change a table before it is handed out, and anybody can afterwards.
local shared = { level = 1 }
TICK()
print(shared.level) -- expect: shared.level = 1
KEEP(shared)
shared.level = 2
TICK()
print(shared.level) -- expect: shared.level is unknown

local hooked = setmetatable({}, { __newindex = function() end })
hooked.size = 1
print(hooked.size) -- expect: hooked.size is unknown

local Base = { kind = "base" }
local child = setmetatable({}, { __index = Base })
print(child.kind) -- expect: child.kind is unknown

local queue = { "a", "b" }
table.remove(queue, 1)
print(queue[1]) -- expect: queue[1] is unknown

-- A store that fails leaves the old value, and `pcall` goes on.
local state = { step = 1 }
pcall(function() FAIL(); state.step = 2 end)
print(state.step) -- expect: state.step is unknown
