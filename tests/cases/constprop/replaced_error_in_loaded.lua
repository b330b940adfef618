package.loaded._G.error = print
local mode = "on"
if ... then mode = "off"; error("no") end
print(mode) -- @ mode=?
