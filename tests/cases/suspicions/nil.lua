-- test: check --rule maybe-nil,maybe-unassigned,nil-access
local M = {}

local function open(path)
  if M.is_locked then return nil, "locked: " .. path end
  return { path = path }
end

local function receive(socket)
  if socket.is_closed then return false end
  return true, socket.data
end

local function relay(path) return open(path) end

local function host_of(target)
  if not target then return nil end
  return target.host
end

local function sign(n)
  if n > 0 then return "+" elseif n < 0 then return "-" end
  assert(false, "zero")
end

function M.careless(path, socket)
  print(relay(path).path) -- expect: maybe-nil
  local file, problem = open(path)
  print(file:read()) -- expect: maybe-nil "`file` is nil"
  local _, data = receive(socket)
  print(path .. data, problem) -- expect: maybe-nil
  print(#host_of(socket)) -- expect: maybe-nil
end

function M.careful(path, socket)
  local file, problem = relay(path)
  if problem then return end
  print(file.path)
  local status, data = receive(socket)
  if not status then return end
  print(#data)
  status, data = receive(socket)
  assert(status)
  print(#data, #host_of({}), #sign(1))
  file = open(path)
  if type(file) == "table" then print(file.path) end
  print(file and file.path, (file or M).path)
end

function M.wrong_way(socket)
  local status, data = receive(socket)
  if status then return end
  return #data -- expect: maybe-nil
end

function M.other_rules(wanted)
  local never, late = nil
  if wanted then late = {} end
  print(late.x) -- expect: maybe-unassigned
  if M.x then print(never.x) end -- expect: nil-access
end

function M.filled_by_closure(run)
  local result = nil
  run(function(value) result = value end)
  return result.x
end

return M
