-- Code that runs unseen: metamethods, coroutines, errors and to-be-closed variables.

local mode = "plain"
local proxy = setmetatable({}, {
  __index = function()
    mode = "indexed"
  end,
  __add = function()
    mode = "added"
  end,
  __close = function()
    mode = "closed"
  end,
})

local _ = proxy.anything
if mode == "indexed" then
  print(mode)
end
mode = "plain"
_ = proxy + 1
if mode == "added" then
  print(mode)
end
do
  local guard <close> = proxy
  mode = "plain"
end
if mode == "closed" then
  print(mode)
end

local function guarded(how)
  for round = 1, 2 do
    local guard <close> = proxy
    if how == "break" then
      print(round)
      break
    elseif how == "return" then
      return round
    elseif how == "goto" then
      print(round)
      goto continue
    elseif how == "error" then
      error(how)
    end
    print("fell through")
    ::continue::
  end
  print("left")
end
for _, how in ipairs { "break", "return", "goto", "error", "none" } do
  pcall(guarded, how)
end

local turn = "main"
local resume = coroutine.wrap(function()
  while true do
    turn = "coroutine"
    coroutine.yield()
    if turn == "main" then
      print(turn)
    end
  end
end)
for _ = 1, 2 do
  turn = "main"
  resume()
  if turn == "coroutine" then
    print(turn)
  end
end

-- A local operand is read late, and stores go from right to left.
local late = 1
local function bump()
  late = 2
  return 0
end
late = 1
if late + (bump() and 0 or 0) == 2 then
  print("read late")
end
local twice
twice, twice = 1, 2
if twice == 1 then
  print("stored last")
else
  error("stored first")
end

local Counter = {}
Counter.__index = Counter
function Counter:add(amount, ...)
  if not amount then
    return self
  end
  self.total = self.total + amount
  return self:add(...)
end
assert(setmetatable({ total = 0 }, Counter)
  :add(1, 2)
  :add(3).total == 6)
