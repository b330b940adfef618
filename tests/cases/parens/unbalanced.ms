// test: parens --graph expr
// test: parens
// test: verify --max-steps 20000
backwards = fun() { print(")("); }; // expect: unbalanced-parens
leaves = fun(n) {
  print("(");
  if (n < 0) { return n; }
  print(")");
}; // expect: unbalanced-parens
repeats = fun(n) {
  text = "";
  while (n > 0) { text = text + "("; n = n - 1; }
  print(text);
}; // expect: unbalanced-parens
drains = fun() {
  print("((");
  while (true) { print(")"); } // expect: unbalanced-parens
};
