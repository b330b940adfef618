// The newest record of a place is told from the older ones.
older = {n: 0;};
i = 0;
while (i < 3) {
  newest = {n: 1;};
  newest.n = 2;
  older.n = 3;
  print(newest.n); // @ newest.n=?
  newest.n = 4;
  print(newest.n); // @ newest.n=4
  print(older.n); // @ older.n=?
  older = newest;
  i = i + 1;
}

// A store through a variable that may hold either record replaces neither value.
left = {n: 1;};
right = {n: 1;};
either = left;
if (input() == "1") { either = right; }
either.n = 2;
print(left.n + right.n); // @ left.n=? @ right.n=?

// A function that recurs makes many records in one place.
chain = fun(depth, outer) {
  link = {n: 1;};
  outer.n = 2;
  if (depth > 0) { chain(depth - 1, link); }
  return link.n; // @ link.n=?
};
print(chain(1, {n: 0;}));
