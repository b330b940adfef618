// test: constprop
// test: constprop --graph path
// test: verify --max-steps 20000
wrapped = 65536 * 65536 + 4294967297;
least = -2147483648 / -1;
rounded = 9 / -4;
joined = None + "|" + -1 + "|" + (1 == true) + "\t";
loose = !1 == 2;
print(wrapped + least + rounded); // expect: wrapped = 1, least = -2147483648, rounded = -2
print(joined + loose); // expect: joined = "None|-1|false\t", loose = true
shadowed = fun() {
  print(wrapped); // expect: wrapped = None
  if (false) { wrapped = 0; }
};
shadowed();
failed = 1 / 0;
print(failed); // expect: failed is unknown
