// test: check
// test: check --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
stats = {count: 0; next: None;};
mean = fun(total) { return total / stats.count; }; // expect: division-by-zero
if (input() == "2") { print(mean(4)); }
last = fun() {
  node = {next: None;};
  return node.next.value; // expect: nil-access
};
if (input() == "2") { last(); }
