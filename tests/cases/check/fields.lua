local M = {}
function M.missing()
  local point = { x = 1 }
  return point.next.x -- @ nil-access
end
function M.zero(total)
  local stats = { count = 0 }
  return total // stats.count, stats
end
function M.filled(fill)
  local point = {}
  fill(point)
  return point.next.x
end
function M.setting()
  local options = { verbose = false }
  if options.verbose then print("on") end
end
return M
