// test: check
// test: check --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
sign = fun(n) {
  if (n < 0) { return -1; } else { return 1; }
  unused = 0; // expect: unreachable-code
  if (n == 0) { return missing; }
};
serve = fun(forever) {
  while (forever) { while (true) { return 0; } }
  if (false) {
    print("never"); // expect: unreachable-code
    print("again");
  } else {}
  if (true) { print("always"); } else {}
  while (true) { if (input() == "") { return 1; } }
  return 2; // expect: unreachable-code
};
print(sign(1) + serve(false));
set = fun() { shared = 1; return 0; global shared; };
print(set() + shared);
