level = 1;
print(intcast("12"));
parsed = intcast("12");
print(parsed + level); // @ parsed=12 @ level=1
input = fun() { global level; level = 2; return ""; };
input();
print(level); // @ level=?
