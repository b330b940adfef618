-- test: constprop
-- test: constprop --graph path
package.loaded._G.error = print
local mode = "on"
if ... then mode = "off"; error("no") end
print(mode) -- expect: mode is unknown
