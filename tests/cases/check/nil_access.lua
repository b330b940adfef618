-- test: check
-- test: check --graph path
local M = {}
function M.tested(host)
  if not host then return host.name end -- expect: nil-access
  if host.next == nil then return host.next.name end
  return host.name
end
function M.assigned(wanted)
  local run = nil
  if wanted then run = false end
  run() -- expect: nil-access
end
function M.stored(list)
  while list ~= nil do list = list.next end
  list[1] = true -- expect: nil-access
end
function M.guarded(box, other)
  if box == nil then box = other end
  if not other then error("none") end
  return box.size, other.size, other and other:size()
end
return M
