// test: check
// test: check --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
load = fun() { global config; config = 1; };
hits = 0;
record = fun(again) {
  if (again) { print(maybe); } // expect: uninitialized-read
  while (input() == "1") { print(later); later = hits; }
  maybe = 1; // expect: dead-store
  return config;
};
if (input() == "0") { print(config); } // expect: uninitialized-read
load();
print(config + record(false));
print(hist); // expect: uninitialized-read
