-- test: check
-- test: check --graph path
local VERBOSE = false
local function refuse(why) error(why) end
local function log(text, loud)
  if loud or VERBOSE then print(text) end
end

local function again(n) -- expect: dead-store
  return again(n)
end

return function(a, b)
  log("start", false)
  if a == 1 then
    refuse("one")
    return nil
  elseif a == 2 then
    refuse("two")
    print(a) -- expect: unreachable-code
  end
  local held = {}
  print(held)
  held = nil
  local early
  if b then
    early = 1 -- expect: dead-store
    return
  end
  local late
  print(late) -- expect: uninitialized-read
  local function fill() late, early = 1, early or 2 end
  fill()
  return late
end
