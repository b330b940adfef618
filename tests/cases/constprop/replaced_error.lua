function error() end
local mode = "on"
if ... then mode = "off"; error("no") end
print(mode) -- @ mode=?
