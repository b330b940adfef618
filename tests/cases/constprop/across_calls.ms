limit = 10;
bump = fun(n, by) {
  return n + by; // @ n=? @ by=1
};
low = bump(1, 1);
high = bump(limit, 1);
print(low + high); // @ low=2 @ high=11

// A function sees only what a variable can hold once that function exists.
stage = 1;
early = fun() { return stage; }; // @ stage=?
stage = 2;
late = fun() { return stage; }; // @ stage=2
print(early() + late());

// A global that has no value yet cannot be read, so its one assignment decides.
reader = fun() { return later; }; // @ later="set"
later = "set";
print(reader());

count = 0;
reset = fun() { global count; count = 5; };
perhaps = fun() { global count; if (input() == "1") { count = 5; } };
reset();
print(count + limit); // @ count=5 @ limit=10
perhaps();
print(count); // @ count=5
count = 6;
perhaps();
print(count); // @ count=?

spin = fun() { while (true) { print(input()); } };
kind = "plain";
if (input() == "9") { kind = "odd"; spin(); }
print(kind); // @ kind="plain"
