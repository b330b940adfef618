-- test: constprop
-- test: constprop --graph path
-- While `worker` is suspended, the top level runs on, and so does `poke`, which never escapes.
local phase, poked = 1, 1
local function poke() poked = 2 end
local worker = coroutine.wrap(function()
  poked = 1
  coroutine.yield()
  print(phase, poked) -- expect: phase is unknown, poked is unknown
end)
worker()
phase = 2
poke()
worker()

-- Each round makes a new `slot`, and `keep` holds the first.
local keep
for _ = 1, 2 do
  local slot = 0
  keep = keep or function() slot = 1 end
  keep()
  print(slot) -- expect: slot is unknown
end
