// test: parens
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
negated = fun(bare, text) {
  if (!bare) { print("(" + text); }
  if (bare) { print(text); } else { print(")"); }
};
remembered = fun(n) {
  opened = false;
  if (n > 1) { print("(("); opened = true; }
  while (n > 0) { print("()"); n = n - 1; }
  if (opened) { print(")" + ")"); }
};
carried = fun(wrap) {
  if (wrap) { close = ")"; print("("); } else { close = ""; }
  print("x");
  if (wrap) { print(close); }
};
brackets = input() == "y";
child = fun() { print("x"); };
parent = fun() {
  if (brackets) { print("("); }
  child();
  if (brackets) { print(")"); }
};
flip = fun() { global shared; shared = !shared; };
changed = fun() {
  if (shared) { print("("); }
  flip();
  if (shared) { print(")"); } // expect: unbalanced-parens
}; // expect: unbalanced-parens
