// test: constprop
// test: constprop --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
limit = 10;
bump = fun(n, by) {
  return n + by; // expect: n is unknown, by = 1
};
low = bump(1, 1);
high = bump(limit, 1);
print(low + high); // expect: low = 2, high = 11

// A function sees only what a variable can hold once that function exists.
stage = 1;
early = fun() { return stage; }; // expect: stage is unknown
stage = 2;
late = fun() { return stage; }; // expect: stage = 2
print(early() + late());

// A global that has no value yet cannot be read, so its one assignment decides.
reader = fun() { return later; }; // expect: later = "set"
later = "set";
print(reader());

count = 0;
reset = fun() { global count; count = 5; };
perhaps = fun() { global count; if (input() == "1") { count = 5; } };
reset();
print(count + limit); // expect: count = 5, limit = 10
perhaps();
print(count); // expect: count = 5
count = 6;
perhaps();
print(count); // expect: count is unknown

spin = fun() { while (true) { print(input()); } };
kind = "plain";
if (input() == "9") { kind = "odd"; spin(); }
print(kind); // expect: kind = "plain"
