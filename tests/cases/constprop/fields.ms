// test: constprop
// test: constprop --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
p = {x: 3; y: 4;};
print(p.x + p["y"]); // expect: p.x = 3, p["y"] = 4
alias = p;
alias.x = 5;
print(p.x); // expect: p.x = 5
print(p.absent); // expect: p.absent = None
p[1] = "one";
print(p["1"]); // expect: p["1"] = "one"
p[input()] = 4;
print(p.x + p.y); // expect: p.x is unknown, p.y = 4

// Each call of a maker has its own record, and a callee's store shows in its caller.
make = fun(size) { return {size: size;}; };
small = make(1);
large = make(5);
grow = fun(box) { box.size = 8; };
print(large.size); // expect: large.size = 5
grow(large);
print(small.size + large.size); // expect: small.size = 1, large.size = 8

// Closures of one function hold different values.
adder = fun(by) { return fun(n) { return n + by; }; };
one = adder(1);
ten = adder(10);
low = one(1);
high = ten(1);
print(low + high); // expect: low = 2, high = 11
