// test: constprop
// test: constprop --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
// The newest record of a place is told from the older ones.
older = {n: 0;};
i = 0;
while (i < 3) {
  newest = {n: 1;};
  newest.n = 2;
  older.n = 3;
  print(newest.n); // expect: newest.n is unknown
  newest.n = 4;
  print(newest.n); // expect: newest.n = 4
  print(older.n); // expect: older.n is unknown
  older = newest;
  i = i + 1;
}

// A store through a variable that may hold either record replaces neither value.
left = {n: 1;};
right = {n: 1;};
either = left;
if (input() == "1") { either = right; }
either.n = 2;
print(left.n + right.n); // expect: left.n is unknown, right.n is unknown

// A function that recurs makes many records in one place.
chain = fun(depth, outer) {
  link = {n: 1;};
  outer.n = 2;
  if (depth > 0) { chain(depth - 1, link); }
  return link.n; // expect: link.n is unknown
};
print(chain(1, {n: 0;}));
