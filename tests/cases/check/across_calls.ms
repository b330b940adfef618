none = fun() { return 0; };
ratio = fun(n, d) { return n / d; };
shown = 1; // @ dead-store
none();
shown = 2;
print(ratio(shown, 2));
print(shown / none()); // @ division-by-zero
