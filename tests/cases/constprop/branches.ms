width = 8 * 10;
margin = 2;
height = 24;
if (input() == "1") { margin = width / 40; height = 50; }
print(width + margin + height); // @ width=80 @ margin=2 @ height=?

// Neither variable can change unless the other has.
verbose = false;
retries = 0;
while (input() == "1") {
  if (retries > 0) { verbose = true; }
  if (verbose) { retries = width; } // @ width=!
}
print(retries + "" + verbose); // @ retries=0 @ verbose=false

pick = fun(early) {
  tag = "late";
  if (early) { tag = "early"; return tag; } // @ tag="early" @ early=?
  return tag; // @ tag="late"
  print(tag); // @ tag=!
};
pick(input() == "1");
