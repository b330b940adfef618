shared = 1;
touch = fun(n) { global shared; shared = n; return n; }; // @ n=?
touch(1);
box = {hook: touch;};
if (input() == "x") { unknown = input(); unknown(box); }
shared = 1;
box.hook(2);
print(shared); // @ shared=?

// A function that an escaping function gives has escaped too.
inner = fun(k) { return k; }; // @ k=?
box.maker = fun() { return inner; };
inner(3);
made = box.maker();
print(made(4));

// Each call of `counter` has a `start` of its own.
counter = fun(start) { return fun() { return start; }; }; // @ start=?
one = counter(1);
two = counter(2);
got = one();
print(got + two()); // @ got=1

unused = fun(p) { q = 3; return p + q; }; // @ p=? @ q=3
