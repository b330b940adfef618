-- test: constprop
function answer() return 1 end
local function run(_ENV) return (answer()) end
local got = run({answer = function() return 2 end})
print(got) -- expect: got is unknown

local settings = {name = "before"}
local function fill(_ENV) name = "after" end
fill(settings)
print(settings.name) -- expect: settings.name is unknown
