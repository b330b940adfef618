// test: check
// test: check --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
quiet = fun() { print("done"); };
f = fun(which) {
  x = None;
  print(x + "a");
  print(x + which);
  if (which == 1) { print(x + 1); } // expect: nil-access
  if (which == 2) { print(which * x); } // expect: nil-access
  if (which == 3) { print(!x); } // expect: nil-access
  if (which == 4) { y = quiet(); print(y.f); } // expect: nil-access
};
f(intcast(input()));
