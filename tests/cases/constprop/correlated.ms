// test: constprop --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
layout = fun(compact, depth) {
  if (compact) { gap = 1; } else { gap = 4; }
  roomy = !compact;
  if (roomy) { print(gap); } // expect: gap = 4
  if (!roomy) { print(gap); } // expect: gap = 1
  if (depth < 3) { mark = "-"; } else { mark = "*"; }
  if (depth < 3) { print(mark); } // expect: mark = "-"
  depth = depth + 1;
  if (depth < 3) { print(mark); } // expect: mark is unknown
};
layout(input() == "1", intcast(input()));
