-- test: unclosed
local function finish(log) log:close() end

finish(assert(io.open("tidy.log")))
io.close(io.open("other.log"))

local notes = io.open("notes.txt") -- expect: unclosed-file
print(notes:read("a"))
