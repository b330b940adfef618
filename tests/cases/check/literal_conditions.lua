local title, spare = nil, 1 -- @ dead-store
local unset
if false then unset = spare end -- @ unreachable-code
print(title, unset) -- @ uninitialized-read
local kept = 1
if ... then
  while true do print(kept) end
end
