quiet = fun() { print("done"); };
f = fun(which) {
  x = None;
  print(x + "a");
  print(x + which);
  if (which == 1) { print(x + 1); } // @ nil-access
  if (which == 2) { print(which * x); } // @ nil-access
  if (which == 3) { print(!x); } // @ nil-access
  if (which == 4) { y = quiet(); print(y.f); } // @ nil-access
};
f(intcast(input()));
