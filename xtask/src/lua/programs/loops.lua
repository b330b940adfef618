-- Every kind of loop, left in every way.

local function classify(n)
  local kind
  if n < 0 then
    kind = tostring("negative")
  elseif n == 0 then
    kind = tostring("zero")
  elseif n % 2 == 0 then
    return "even"
  else
    kind = tostring("odd")
  end
  return kind
end
for n = -1, 2 do
  print(classify(n))
end

local function first_above(limit, ...)
  for _, value in ipairs { ... } do
    if value > limit then
      return value
    end
    print(value)
  end
  return nil
end
assert(first_above(1, 1, 2) == 2 and not first_above(5, 1) and not first_above(0))

local function count_down(from, stop)
  for i = from, 1, -1 do
    print(i)
    if i == stop then
      print("stopped")
      break
    end
  end
  while from > 0 do
    from = math.floor(from - 1)
    if from == stop then
      print("stopped")
      break
    end
  end
  print("done")
end
count_down(0)
count_down(2)
count_down(3, 2)

local function collatz(n)
  local steps = 0
  repeat
    local is_even = n % 2 == 0
    n = is_even
      and n // 2
      or 3 * n + 1
    steps = math.abs(steps + 1)
    if steps > 10 then
      print("gave up")
      break
    end
    local is_done = n == 1
  until is_done
  return steps
end
assert(collatz(4) == 2 and collatz(27) == 11)

local function forever(limit)
  local n = 0
  while true do
    repeat
      n = math.abs(n + 1)
      if n % 3 == 0 then
        print(n)
        break
      end
    until false
    if n > limit then
      return n
    end
  end
  print("unreachable")
end
assert(forever(4) == 6)

local DEBUG = false
if DEBUG then
  print("unreachable")
end
if nil then
  print("unreachable")
else
  print("reachable")
end
