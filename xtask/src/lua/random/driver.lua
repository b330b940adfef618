-- Usage: lua5.4 driver.lua ROUNDS PROGRAM.lua...
-- Runs each program's twin and then the program, and prints a line of JSON with what the probes saw.

local MAX_STATEMENTS, MAX_DEPTH = 20000, 90
-- A test for equality with 0 or 1 holds of the floats among these too.
local INPUTS = { 1, 1.0, 2, 0, -0.0, 1, 3 }
local ARGUMENTS = { { 7 }, { 1.0, "z" }, { 2, false, 5 }, {}, { function() return 9 end, 1 } }

local function json(value)
  if type(value) == "string" then return '"' .. value:gsub('[%c"\\]', "?") .. '"' end
  if value == nil then return "null" end
  if type(value) == "boolean" or math.type(value) == "integer" then return tostring(value) end
  if math.type(value) == "float" and value - value == 0 then return ("%.17e"):format(value) end
  return "{}"
end

-- Lua's messages name lines and variables, which differ in a twin.
local function hiding_messages(protected)
  local function hide(ok, first, ...)
    if ok or type(first) ~= "string" then return ok, first, ... end
    return ok, "failed"
  end
  local function results(...)
    if select("#", ...) < 2 then return ... end
    return hide(...)
  end
  return function(...) return results(protected(...)) end
end

-- `__close` is given the message too.
local hiding = setmetatable({}, { __mode = "k" })
local function set_metatable(object, metatable)
  local close = metatable and rawget(metatable, "__close")
  if close and not hiding[close] then
    local function hidden(self, why) return close(self, type(why) == "string" and "failed" or why) end
    metatable.__close, hiding[hidden] = hidden, true
  end
  return setmetatable(object, metatable)
end

local resume = hiding_messages(coroutine.resume)

-- Changes what a library can reach from `value`.
local function meddle(value, number, visited)
  if type(value) ~= "table" or visited[value] then return end
  visited[value] = true
  for _, key in ipairs({ "x", "y", "z", 1, 2 }) do rawset(value, key, number) end
  meddle(rawget(value, "next"), number, visited)
  meddle(getmetatable(value), number, visited)
end

-- Lua's `require`, for the files beside `main` that have its extension.
local function requiring(main, globals)
  local folder, extension = main:match("^(.*/).*(%.%a+)$")
  local loaded, loading = globals.package.loaded, {}
  return function(name)
    if loaded[name] then return loaded[name] end
    -- Lua itself would go round until its stack overflows.
    if loading[name] then globals.cut_off() end
    local stem = folder .. name:gsub("%.", "/")
    local chunk = loadfile(stem .. extension, "t", globals) or loadfile(stem .. "/init" .. extension, "t", globals)
    loading[name] = true
    local _ <close> = setmetatable({}, { __close = function() loading[name] = nil end })
    loaded[name] = assert(chunk)(name) or loaded[name] or true
    return loaded[name]
  end
end

-- Runs `path` with `names` as further globals. Gives whether it returned, and what it printed.
local function run(path, names, round)
  local printed, kept, inputs = {}, {}, 2 * (round - 1)
  local function log(...)
    for index = 1, select("#", ...) do printed[#printed + 1] = json((select(index, ...))) end
  end

  -- Calls a function, or the one in a record, as code outside the file might.
  local function drive(callee, depth)
    if type(callee) == "table" then callee = rawget(callee, "f") end
    if type(callee) ~= "function" or depth > 2 then return end
    for _, arguments in ipairs(ARGUMENTS) do
      local thread = coroutine.create(callee)
      local ok, first, second = resume(thread, table.unpack(arguments))
      log(ok, first, second)
      if arguments[1] == 7 then drive(first, depth + 1) end
      for _ = 1, 2 do log(resume(thread, 1)) end
    end
  end
  local function drive_all(callees)
    for index = 1, math.min(#callees, 6) do drive(callees[index], 1) end
  end

  local globals = {
    setting = 1, print = log, error = error, assert = assert, ipairs = ipairs, pairs = pairs,
    select = select, rawget = rawget, rawset = rawset, getmetatable = getmetatable, table = table,
    package = { loaded = {} }, xpcall = xpcall,
    setmetatable = set_metatable, pcall = hiding_messages(pcall),
    coroutine = {
      create = coroutine.create, yield = coroutine.yield, resume = resume, wrap = coroutine.wrap,
      close = hiding_messages(coroutine.close),
    },
    input = function()
      inputs = inputs + 1
      return INPUTS[inputs % #INPUTS + 1]
    end,
    keep = function(callee) kept[#kept + 1] = callee end,
    replay = function() drive_all(kept) end,
    meddle = function()
      local visited = {}
      for _, value in ipairs(kept) do
        if type(value) == "function" then value = select(2, pcall(value, {}, 98)) end
        meddle(value, 99, visited)
      end
      return type(kept[1]) == "table" and kept[1] or nil
    end,
  }
  globals._G, globals.require = globals, requiring(path, globals)
  for name, value in pairs(names) do globals[name] = value end
  local returned, module = pcall(assert(loadfile(path, "t", globals)), 1, "a")
  for _ = 1, 2 do
    if returned and module then drive_all(module) end
    drive_all(kept)
  end
  return returned, table.concat(printed, " ")
end

-- The probes, and the table that they fill. A variable's history has its latest write and read.
local function probes()
  local seen, statements = { ran = {}, values = {}, callees = {}, live = {}, assigned = {} }, 0
  -- A run is cut off by errors that the program has no cause for, so nothing after the first counts.
  local function note(set, probe)
    if probe and not seen.is_cut_off then set[probe] = true end
  end
  local function note_value(probe, value)
    if seen.is_cut_off then return end
    local values, text = seen.values[probe] or {}, json(value)
    if #values < 2 and values[1] ~= text then values[#values + 1] = text end
    seen.values[probe], seen.ran[probe] = values, true
  end
  local function note_read(probe, history, value)
    note_value(probe, value)
    if not history or history.is_assigned then note(seen.assigned, probe) end
    if history then note(seen.live, history.write) end
  end

  local names = {}
  function names.probe_new(probe, is_assigned)
    note(seen.ran, probe)
    return { write = probe, is_assigned = is_assigned }
  end
  function names.probe_write(probe, history)
    note(seen.ran, probe)
    if history then history.write, history.read, history.is_assigned = probe, nil, true end
  end
  function names.probe_read(probe, history, value)
    note_read(probe, history, value)
    if history then
      note(seen.live, history.read)
      history.read = probe
    end
    return value
  end
  -- Reports order reads as the source does, so this one keeps no other read alive.
  function names.probe_late_read(probe, history, later, value)
    note_read(probe, history, value)
    return later
  end
  function names.probe_test(probe, value)
    note_value(probe, not not value)
    return value
  end
  function names.probe_done(probe, ...)
    note_value(probe, (...))
    return ...
  end
  function names.probe_callee(probe, callee)
    return function(...)
      local metatable = type(callee) == "table" and getmetatable(callee)
      local target = metatable and rawget(metatable, "__call") or callee
      if type(target) == "function" and not seen.is_cut_off then
        seen.callees[probe] = seen.callees[probe] or {}
        seen.callees[probe][target] = true
      end
      return callee(...)
    end
  end
  function names.probe_method(probe, receiver, name)
    local callee = names.probe_callee(probe, receiver[name])
    return function(...) return callee(receiver, ...) end
  end
  function names.cut_off()
    seen.is_cut_off = true
    error("cut off")
  end
  function names.probe_enter()
    statements = statements + 10
    if seen.is_cut_off or statements > MAX_STATEMENTS or debug.getinfo(MAX_DEPTH, "") then names.cut_off() end
  end
  function names.probe_reach(probe)
    statements = statements + 1
    if statements > MAX_STATEMENTS then names.cut_off() end
    note(seen.ran, probe)
  end
  return names, seen
end

local function members(set)
  local list = {}
  for probe in pairs(set) do list[#list + 1] = probe end
  return table.concat(list, ",")
end

local function places(callees)
  local set = {}
  for callee in pairs(callees) do
    local info = debug.getinfo(callee, "S")
    set[('["%s",%d]'):format(info.source:sub(2):gsub("twin$", "lua"), math.max(info.linedefined, 0))] = true
  end
  return members(set)
end

local function object(by_probe, show)
  local entries = {}
  for probe, value in pairs(by_probe) do entries[#entries + 1] = ('"%d":[%s]'):format(probe, show(value)) end
  return table.concat(entries, ",")
end

for index = 2, #arg do
  local path, ending = arg[index], nil
  local names, seen = probes()
  for round = 1, tonumber(arg[1]) do
    local returned, printed = run((path:gsub("lua$", "twin")), names, round)
    ending = seen.is_cut_off and "CutOff" or returned and "Returned" or "Failed"
    if seen.is_cut_off then break end
    local plain_returned, plain_printed = run(path, {}, round)
    if plain_returned ~= returned or plain_printed ~= printed then
      ending = "TwinDiffers"
      break
    end
  end
  print(('{"ending":"%s","ran":[%s],"live":[%s],"assigned":[%s],"values":{%s},"callees":{%s}}'):format(
    ending, members(seen.ran), members(seen.live), members(seen.assigned),
    object(seen.values, function(texts) return table.concat(texts, ",") end), object(seen.callees, places)))
end
