-- test: check
-- test: check --graph path
local title, spare = nil, 1 -- expect: dead-store
local unset
if false then unset = spare end -- expect: unreachable-code
print(title, unset) -- expect: uninitialized-read
local kept = 1
if ... then
  while true do print(kept) end
end
