// test: check
// test: check --graph path
// test: verify --max-steps 20000
counter = fun(start) {
  start = 5; // expect: dead-store
  start = 6;
  _spare = 1;
  peek = fun() { return start; };
  peek();
  start = 7;
  return peek;
};
sum = 0;
index = 0;
while (index < 3) { sum = sum + index; index = index + 1; }
show = fun() { print(sum); };
sum = 1; // expect: dead-store
sum = 2;
show();
peek = counter(0);
print(peek());
sum = 3; // expect: dead-store
quiet = 1; // semflow: allow(unreachable-code, dead-store)
loud = "semflow: allow(dead-store)"; // expect: dead-store
other = 1; // semflow: allow(unreachable-code) // expect: dead-store
