// test: constprop
// test: constprop --graph path
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
width = 8 * 10;
margin = 2;
height = 24;
if (input() == "1") { margin = width / 40; height = 50; }
print(width + margin + height); // expect: width = 80, margin = 2, height is unknown

// Neither variable can change unless the other has.
verbose = false;
retries = 0;
while (input() == "1") {
  if (retries > 0) { verbose = true; }
  if (verbose) { retries = width; } // expect: width is unreachable
}
print(retries + "" + verbose); // expect: retries = 0, verbose = false

pick = fun(early) {
  tag = "late";
  if (early) { tag = "early"; return tag; } // expect: tag = "early", early is unknown
  return tag; // expect: tag = "late"
  print(tag); // expect: tag is unreachable
};
pick(input() == "1");
