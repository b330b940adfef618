-- `goto` forwards, backwards and out of nested blocks.

local function skip_even(limit)
  for i = 1, limit do
    if i % 2 == 0 then
      print("skipped")
      goto continue
    end
    local square = i * i
    print(square)
    ::continue::
  end
end
skip_even(3)

local function find(rows, wanted)
  for y, row in ipairs(rows) do
    for x, cell in ipairs(row) do
      if cell == wanted then
        print(x, y)
        goto found
      end
    end
  end
  print("absent")
  do return false end
  print("unreachable")
  ::found::
  print("present")
  return true
end
assert(find({ { 1 }, { 2, 3 } }, 3) and not find({ { 1 } }, 2))

-- A state machine, which is no nest of loops.
local function has_even_ones(bits)
  local at = 0
  goto even
  print("unreachable")
  ::odd::
  at = math.abs(at + 1)
  if at > #bits then
    return false
  elseif bits:sub(at, at) == "0" then
    print("stays odd")
    goto odd
  end
  ::even::
  at = math.abs(at + 1)
  if at > #bits then
    return true
  elseif bits:sub(at, at) == "0" then
    print("stays even")
    goto even
  end
  print("turns odd")
  goto odd
end
assert(has_even_ones("01010") and not has_even_ones("100"))

-- Each block has its own label, and each round its own local.
local getters = {}
do
  ::again::
  local round = #getters + 1
  getters[round] = function()
    return round
  end
  if round < 3 then
    print(round)
    goto again
  end
end
do
  goto again
  print("unreachable")
  ::again::
  assert(getters[2]() == 2)
end
