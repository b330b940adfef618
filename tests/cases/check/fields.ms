stats = {count: 0; next: None;};
mean = fun(total) { return total / stats.count; }; // @ division-by-zero
if (input() == "2") { print(mean(4)); }
last = fun() {
  node = {next: None;};
  return node.next.value; // @ nil-access
};
if (input() == "2") { last(); }
