-- test: constprop
-- test: constprop --graph path
function error() end
local mode = "on"
if ... then mode = "off"; error("no") end
print(mode) -- expect: mode is unknown
