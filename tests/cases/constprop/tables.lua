local sizes = { small = 1, 10, 20 }
print(sizes.small, sizes[2], sizes[3]) -- @ sizes.small=1 @ sizes[2]=20 @ sizes[3]=null

-- Nobody can change a table before it is handed out, and anybody can afterwards.
local shared = { level = 1 }
TICK()
print(shared.level) -- @ shared.level=1
KEEP(shared)
shared.level = 2
TICK()
print(shared.level) -- @ shared.level=?

local hooked = setmetatable({}, { __newindex = function() end })
hooked.size = 1
print(hooked.size) -- @ hooked.size=?

local Base = { kind = "base" }
local child = setmetatable({}, { __index = Base })
print(child.kind) -- @ child.kind=?

local queue = { "a", "b" }
table.remove(queue, 1)
print(queue[1]) -- @ queue[1]=?

-- A store that fails leaves the old value, and `pcall` goes on.
local state = { step = 1 }
pcall(function() FAIL(); state.step = 2 end)
print(state.step) -- @ state.step=?
