-- Exercises Penlight's tables, sequences and classes.

local List, Map, Set = require "pl.List", require "pl.Map", require "pl.Set"
local OrderedMap, MultiMap = require "pl.OrderedMap", require "pl.MultiMap"
local tablex, seq, array2d = require "pl.tablex", require "pl.seq", require "pl.array2d"
local class, func, permute = require "pl.class", require "pl.func", require "pl.permute"

local list = List.range(1, 10)
list:append(3):extend { 4, 5 }:insert(1, 0):remove(2):remove_value(4):sort():reverse()
print(list:slice(2, -2), list:index(3), list:count(3), list:minmax(), list:pop(), list:join ",")
print(list:map "_ * 2", list:filter "|x| x > 3", list:reduce "+", list .. list, list == list:clone())
print(list:partition(function(x) return x % 3 end), list:chop(1, 2), List.split("a b c"))

local set = Set { 1, 2, 3 }
print(set + Set { 4 }, set * Set { 2 }, set - Set { 1 }, set ^ Set { 3, 9 }, set < set, #set)
local map = Map { a = 1, b = 2 }
map:update { c = 3 }
print(map, map:keys(), map:values(), map:items(), map:setdefault("d", 4), map:getvalues { "a" })
local ordered = OrderedMap { { z = 1 }, { y = 2 } }
ordered:set("x", 3):set("z", nil):sort()
for key, value in ordered:iter() do print(key, value, ordered) end
local multi = MultiMap()
multi:update { a = { 1 } }
multi:set("a", 2)

local nested = { 1, 2, { 3, { x = 4 } }, name = "n" }
assert(tablex.deepcompare(nested, tablex.deepcopy(nested)) and not tablex.deepcompare(nested, {}))
print(tablex.search(nested, 4), tablex.size(nested), tablex.find(nested, 2), tablex.rfind(nested, 9))
tablex.pairmap(function(key, value) return value, key end, nested)
tablex.merge(nested, { 9 }, true)
tablex.difference(nested, { 9 }, true)
tablex.zip({ 1, 2 }, { 3, 4 })
tablex.count_map { "a", "b", "a" }
tablex.compare_no_order({ 1, 2 }, { 2, 1 })
tablex.removevalues(tablex.insertvalues(tablex.range(1, 5), 2, { 7, 8 }), 1, 2)
for _ in tablex.sortv { a = 2, b = 1 } do end

print(seq.sum(seq.range(1, 9)), seq.minmax { 3, 1, 2 }, seq.reduce("+", seq.list { 1, 2 }))
seq(seq.range(1, 20)):filter(seq.greater_than(4)):map("*", 2):skip(1):take(3):copy()
seq.copy2(seq.zip({ 1, 2 }, seq.unique { 1, 1, 2 }))
seq.copy(seq.splice({ 1 }, seq.sort { 3, 2 }))
seq.copy2(seq.last { 1, 2, 3 })

local grid = array2d.new(3, 3, function(i, j) return i * j end)
array2d.swap_rows(grid, 1, 2)
array2d.swap_cols(grid, 1, 2)
array2d.write(array2d.reshape(array2d.slice(grid, 1, 1, 2, 2), 1), io.stdout, "%d ")
print(array2d.reduce2("+", "*", grid), #array2d.flatten(array2d.product("..", { 1 }, { 2, 3 })))
for _ in array2d.iter(grid, true) do end
for _ in permute.order_iter { 1, 2, 3 } do end
permute.list_table({ 1, 2 }, { 3, 4 })

local Animal = class()
function Animal:_init(name) self.name = name end
local Cat = class(Animal)
function Cat:_init(name) self:super(name) end
assert(Cat("a"):is_a(Animal) and not Cat:class_of(Animal("b")), tostring(Cat("c")))
assert(func.I(-func._1 * (func._2 + 1))(2, 3) == -8)
assert(require "pl.comprehension".new() "sum(x * y for x = 1, 3 for y = 1, 2 if x > y)"() == 11)
assert(not pcall(tablex.size, 1))
