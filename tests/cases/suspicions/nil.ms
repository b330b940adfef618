// test: check --rule maybe-nil
// test: verify
// input: 0
find = fun(n) { if (n > 0) { return {size: n;}; } };
found = find(intcast(input()));
if (!(found == None)) { print(found.size); }
print(found.size); // expect: maybe-nil
