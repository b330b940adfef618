found = 3 > 5;
if (!found) { print("("); }
parts = 0;
spare = 1;
field = fun() { row = None; return row.name; };
early = fun() { print(late); late = 1; return late; };
if (input() == "y") { print(field()); print(early()); print(4 / parts); }
