p = {x: 3; y: 4;};
print(p.x + p["y"]); // @ p.x=3 @ p["y"]=4
alias = p;
alias.x = 5;
print(p.x); // @ p.x=5
print(p.absent); // @ p.absent=null
p[1] = "one";
print(p["1"]); // @ p["1"]="one"
p[input()] = 4;
print(p.x + p.y); // @ p.x=? @ p.y=4

// Each call of a maker has its own record, and a callee's store shows in its caller.
make = fun(size) { return {size: size;}; };
small = make(1);
large = make(5);
grow = fun(box) { box.size = 8; };
print(large.size); // @ large.size=5
grow(large);
print(small.size + large.size); // @ small.size=1 @ large.size=8

// Closures of one function hold different values.
adder = fun(by) { return fun(n) { return n + by; }; };
one = adder(1);
ten = adder(10);
low = one(1);
high = ten(1);
print(low + high); // @ low=2 @ high=11
