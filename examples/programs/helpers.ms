ask = fun(question) { print(question); return input(); };
quote = fun(text) { return "'" + text + "'"; };
climb = fun(step, depth) {
  if (input() == "up") { return climb(step, depth + step); }
  return depth;
};
print(quote("Hello"));
print(quote(ask("Name?")));
height = climb(2, 1);
print(height);
