local VERBOSE = false
local function refuse(why) error(why) end
local function log(text, loud)
  if loud or VERBOSE then print(text) end
end

local function again(n) -- @ dead-store
  return again(n)
end

return function(a, b)
  log("start", false)
  if a == 1 then
    refuse("one")
    return nil
  elseif a == 2 then
    refuse("two")
    print(a) -- @ unreachable-code
  end
  local held = {}
  print(held)
  held = nil
  local early
  if b then
    early = 1 -- @ dead-store
    return
  end
  local late
  print(late) -- @ uninitialized-read
  local function fill() late, early = 1, early or 2 end
  fill()
  return late
end
