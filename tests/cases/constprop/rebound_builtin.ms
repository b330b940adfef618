// test: constprop
// test: constprop --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
level = 1;
print(intcast("12"));
parsed = intcast("12");
print(parsed + level); // expect: parsed = 12, level = 1
input = fun() { global level; level = 2; return ""; };
input();
print(level); // expect: level is unknown
