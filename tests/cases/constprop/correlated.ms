// @only path
layout = fun(compact, depth) {
  if (compact) { gap = 1; } else { gap = 4; }
  roomy = !compact;
  if (roomy) { print(gap); } // @ gap=4
  if (!roomy) { print(gap); } // @ gap=1
  if (depth < 3) { mark = "-"; } else { mark = "*"; }
  if (depth < 3) { print(mark); } // @ mark="-"
  depth = depth + 1;
  if (depth < 3) { print(mark); } // @ mark=?
};
layout(input() == "1", intcast(input()));
