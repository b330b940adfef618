backwards = fun() { print(")("); }; // @ unbalanced-parens
leaves = fun(n) {
  print("(");
  if (n < 0) { return n; }
  print(")");
}; // @ unbalanced-parens
repeats = fun(n) {
  text = "";
  while (n > 0) { text = text + "("; n = n - 1; }
  print(text);
}; // @ unbalanced-parens
drains = fun() {
  print("((");
  while (true) { print(")"); } // @ unbalanced-parens
};
