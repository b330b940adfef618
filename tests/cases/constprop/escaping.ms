// test: constprop
// test: constprop --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
shared = 1;
touch = fun(n) { global shared; shared = n; return n; }; // expect: n is unknown
touch(1);
box = {hook: touch;};
if (input() == "x") { unknown = input(); unknown(box); }
shared = 1;
box.hook(2);
print(shared); // expect: shared is unknown

// A function that an escaping function gives has escaped too.
inner = fun(k) { return k; }; // expect: k is unknown
box.maker = fun() { return inner; };
inner(3);
made = box.maker();
print(made(4));

// Each call of `counter` has a `start` of its own.
counter = fun(start) { return fun() { return start; }; }; // expect: start is unknown
one = counter(1);
two = counter(2);
got = one();
print(got + two()); // expect: got = 1

unused = fun(p) { q = 3; return p + q; }; // expect: p is unknown, q = 3
