function stores()
  local total = 0
  total = 1
  total = 1
  total = 1
  return total
end

function conditions(items)
  local size = 3
  local found = size > 5
  if not found then print(items) end
  if not (size == 3) then print(items) end
  if size > 5 then print(items) end
  if items.first and not found then print(items) end
end

function divides()
  local parts = 0
  local size = 4
  return size % parts
end

function reads_early()
  local late
  print(late)
end

function reads_maybe(flag)
  local value
  if flag() then value = {} end
  return value.name
end

function field()
  local row = nil
  return row.name
end

function checked(row)
  if not row then return row.name end
end

function returns()
  do return 1 end
  print("after")
end

function silenced()
  local a = 1 -- luacheck: ignore 211
  -- semflow: allow(dead-store)
  local b = 1
end
