// test: check
// test: check --graph path
// test: verify --max-steps 20000
none = fun() { return 0; };
ratio = fun(n, d) { return n / d; };
shown = 1; // expect: dead-store
none();
shown = 2;
print(ratio(shown, 2));
print(shown / none()); // expect: division-by-zero
