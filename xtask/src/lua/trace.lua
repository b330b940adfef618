-- lua5.4 trace.lua OUTPUT PROGRAM
-- Runs PROGRAM, and writes each step from line to line that some call of a function took, as
-- `file, first line of the function, its last line, from, to` with tabs. Line 0 is outside:
-- a call comes from it, and a return goes to it.

local output, program = ...
local getinfo, sethook, create = debug.getinfo, debug.sethook, coroutine.create
local match, sub = string.match, string.sub
local own_source = getinfo(1, "S").source
local steps = {}

-- Lua puts some jumps on a line that holds only a label, `then` or `do`. No node stands there, so
-- a step goes from the line before to the line after.
local is_bare = setmetatable({}, {
  __index = function(files, path)
    local bare, number = {}, 0
    for text in io.lines(path) do
      number = number + 1
      local word = match(text, "^%s*(%S+)%s*$")
      bare[number] = word == "then" or word == "do" or word and match(word, "^::.*::$")
    end
    files[path] = bare
    return bare
  end,
})

local function new_hook()
  -- By depth, which is counted anew each time because an error unwinds without return events.
  local last_line = {}
  return function(event, line)
    local depth = 2
    while getinfo(depth + 1, "") do depth = depth + 1 end
    if event == "call" or event == "tail call" then
      last_line[depth] = 0
      return
    end
    line = line or 0
    local info = getinfo(2, "S")
    if sub(info.source, 1, 1) == "@" and info.source ~= own_source then
      local path = sub(info.source, 2)
      if is_bare[path][line] then return end
      local step = { path, info.linedefined, info.lastlinedefined, last_line[depth], line }
      steps[table.concat(step, "\t")] = true
    end
    last_line[depth] = line
  end
end

-- Penlight turns hooks off while it reads a table, which would hide lines.
function debug.sethook() end

-- A hook belongs to one coroutine.
function coroutine.create(body)
  local thread = create(body)
  sethook(thread, new_hook(), "crl")
  return thread
end

local wrap = coroutine.wrap
function coroutine.wrap(body)
  return wrap(function(...)
    sethook(new_hook(), "crl")
    return body(...)
  end)
end

local chunk = assert(loadfile(program))
sethook(new_hook(), "crl")
chunk()
sethook()

local file <close> = assert(io.open(output, "w"))
for step in pairs(steps) do file:write(step, "\n") end
