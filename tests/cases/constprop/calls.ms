// test: constprop
// test: constprop --graph path
// test: verify --max-steps 20000
calls = 0;
limit = 3;
count = fun() { limit = 9; calls = calls + 1; if (false) { global calls; } };
print("before");
print(calls); // expect: calls = 0
count();
print(calls + limit); // expect: calls is unknown, limit = 3

// A closure sees later writes, so it can count on none.
outer = fun() {
  seen = 1;
  look = fun() { return seen; }; // expect: seen is unknown
  seen = 2;
  look();
  return seen; // expect: seen = 2
};
outer();

// Recursion writes the same global, but not the same local.
walk = fun(n) {
  global depth;
  depth = 1;
  own = 1;
  if (n > 0) { walk(n - 1); }
  print(depth + own); // expect: depth is unknown, own = 1
  depth = 2;
  own = 2;
};
walk(1);
