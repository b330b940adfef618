load = fun() { global config; config = 1; };
hits = 0;
record = fun(again) {
  if (again) { print(maybe); } // @ uninitialized-read
  while (input() == "1") { print(later); later = hits; }
  maybe = 1; // @ dead-store
  return config;
};
if (input() == "0") { print(config); } // @ uninitialized-read
load();
print(config + record(false));
print(hist); // @ uninitialized-read
