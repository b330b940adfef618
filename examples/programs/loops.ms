step = -2;
product = 1;
i = 0;
while (i < 10) {
  product = product * (step * step);
  if (i > 6) { print(i); }
  i = i + 1;
}
while (input() == "again") { print(i); }
print(product * step);
