-- Holds a file of models against this interpreter.
--
-- Every global must be listed, and every name must exist. Each function is then called on all
-- combinations of some samples. Where a sample's tables turn up, in a result, in an argument or in a
-- call of a callback, the model must say so.

local unpack = table.unpack or unpack

local function set_of(text)
  local set = {}
  for word in text:gmatch("%S+") do set[word] = true end
  return set
end

-- Names that only some versions have. `utf8` stands for its functions too.
local OPTIONAL = set_of [[_ENV bit bit32 jit utf8 gcinfo newproxy warn rawlen unpack getfenv setfenv module
  loadstring package.loaders package.searchers table.move table.pack table.unpack table.getn table.maxn
  string.pack string.packsize string.unpack math.pow math.tointeger math.type math.ult
  debug.getfenv debug.setfenv debug.upvaluejoin]]
local UNTRIED = set_of "unknown never imports print warn io.write"
local PLANTED = { "table.insert shuffles 0", "table.remove 0[*] -> result", "next 0[*] -> result",
  "pcall ? -> result", "pairs 0[*] -> result", "table.sort calls 1(0, 0), shuffles 0" }

local function read(line, models)
  local names, rest = line:gsub("#.*", ""):gsub("%s*|%s*", "|"):match("(%S+)(.*)")
  local steps, name = {}, ""
  for step in (rest or ""):gsub("%b()", function(args) return (args:gsub(", ", ";")) end):gmatch("%s*([^,]*[^,%s])") do
    steps[#steps + 1] = step
  end
  -- A source, a sink or a sanitizer is no model, and such a function must not be run.
  if set_of("source sink sanitizes")[(steps[1] or ""):match("%a*")] then return models end
  for word in (names or ""):gmatch("[^|]+") do
    name = word:sub(1, 1) == "." and name:match("(.*)%.") .. word or word
    models[name] = steps
  end
  return models
end

local function find(name)
  local found = _G
  for word in name:gmatch("[^.]+") do found = found and found[word] end
  return found
end

-- Each table or function that a sample has made, with a copy of what it held; and the calls of callbacks.
local before, calls

local function object(value)
  before[value] = {}
  for key, item in pairs(type(value) == "table" and value or {}) do before[value][key] = item end
  return value
end

local SAMPLES = {
  function() return object { object {}, object {} } end,
  function() return object { [object {}] = object {}, x = object {} } end,
  function() return object { "b", "a" } end,
  function() return "x" end,
  function() return 1 end,
  function()
    local function callback(...)
      calls[#calls + 1] = { callee = callback, args = { ... }, result = object {} }
      return calls[#calls].result
    end
    return object(callback)
  end,
}

-- The set of values that `path` meant before the call.
local function values(path, args)
  local first, onward, parts = path:match("^(%d+)(%.*)(.*)")
  local found = {}
  for position = first and first + 1 or #args + 1, onward == "" and math.min(first + 1, #args) or #args do
    found[args[position]] = true
  end
  for part in (parts or ""):gmatch("[[{].-[]}]") do
    local inner = {}
    for value in pairs(found) do
      for key, item in pairs(before[value] or {}) do inner[part == "{}" and key or item] = true end
    end
    found = inner
  end
  return found
end

local function keep(kept, value)
  kept[value] = true
  for key, item in pairs(before[value] or {}) do keep(kept, key); keep(kept, item) end
end

local function judge(steps, args, results, report)
  local kept, shuffled, flows, explained = {}, {}, {}, {}
  local function flow(value, to) flows[to:gsub("%[.-%]", "[]")][value] = true end
  setmetatable(flows, { __index = function(_, to) flows[to] = {}; return flows[to] end })
  for _, step in ipairs(steps) do
    local word, path = step:match("^(%a+) ([^%s(]+)")
    local from, to = step:match("^(.*) %-> (.*)")
    for value in pairs(values(path or from or "", args)) do
      if word == "keeps" then keep(kept, value) end
      if word == "shuffles" then shuffled[value] = true end
      if not word then flow(value, to) end
      for _, call in ipairs(word == "calls" and calls or {}) do
        local paths, fits = {}, call.callee == value
        for passed in step:match("%((.*)%)"):gmatch("[^;]+") do paths[#paths + 1] = passed end
        for position, arg in ipairs(call.args) do
          fits = fits and (not before[arg] or values(paths[position] or paths[#paths] or "", args)[arg])
        end
        if fits then explained[call] = true; flow(call.result, to or "") end
      end
    end
  end
  for _, call in ipairs(calls) do
    if kept[call.callee] then kept[call.result] = true
    elseif not explained[call] then report("it calls an argument in another way") end
  end
  local function arrives(value, to)
    if before[value] and not kept[value] and not flows[to][value] then report("an object goes into " .. to) end
  end
  for _, result in pairs(results) do
    arrives(result, "result")
    for key, item in pairs(type(result) == "table" and not before[result] and result or {}) do
      arrives(key, "result{}"); arrives(item, "result[]")
    end
  end
  for position, arg in ipairs(args) do
    if type(arg) == "table" and not kept[arg] then
      local old, root = values("0[*]", { arg }), tostring(position - 1)
      for key, item in pairs(arg) do
        if before[arg][key] == nil then arrives(key, root .. "{}") end
        if not old[item] then arrives(item, root .. "[]") end
      end
      local may_move = shuffled[arg] or table.concat(steps, ","):find("%-> " .. root .. "%[%d")
      for key, item in pairs(before[arg]) do
        if rawget(arg, key) ~= item and not may_move then report("the items of " .. root .. " move") end
      end
    end
  end
end

-- The number of calls that returned. Their mistakes are added to the set `problems`.
local function try(name, steps, problems)
  local count = 0
  for length = 0, name == "table.move" and 5 or 3 do
    for combination = 0, math.floor((#SAMPLES) ^ length) - 1 do
      before, calls = {}, {}
      local args = {}
      for position = 1, length do
        args[position] = SAMPLES[math.floor(combination / (#SAMPLES) ^ (position - 1)) % #SAMPLES + 1]()
      end
      local results = { pcall(find(name), unpack(args)) }
      if results[1] then
        count = count + 1
        judge(steps, args, results, function(mistake) problems[name .. ": " .. mistake] = true end)
      end
    end
  end
  return count
end

local models, problems, names, total, tried = {}, {}, 0, 0, 0
for line in io.lines(arg[1]) do read(line, models) end
for name in pairs(_G) do
  if not models[name] then problems["the global " .. name .. " is not listed"] = true end
end
for name, steps in pairs(models) do
  names = names + 1
  if not find(name) then
    if not (OPTIONAL[name] or OPTIONAL[name:match("[^.]*")]) then problems[name .. " does not exist"] = true end
  elseif not (UNTRIED[name] or UNTRIED[steps[1]] or UNTRIED[steps[#steps]]) then
    local count = try(name, steps, problems)
    total, tried = total + count, tried + math.min(count, 1)
  end
end
for _, line in ipairs(PLANTED) do
  local noticed, name, steps = {}, next(read(line, {}))
  try(name, steps, noticed)
  if not next(noticed) then problems["the wrong model `" .. line .. "` passes"] = true end
end
print(("%s: %d names, %d calls of %d functions"):format(_VERSION, names, total, tried))
local sorted = {}
for problem in pairs(problems) do sorted[#sorted + 1] = problem end
table.sort(sorted)
for _, problem in ipairs(sorted) do print("  " .. problem) end
os.exit(#sorted == 0 and 0 or 1)
