// test: check
// test: verify --max-steps 20000
// input: 1
// input: 0
// input: 1
DEBUG = false;
if (DEBUG) { print("a switch"); }
if (!DEBUG) { print("is excused"); }
size = 3;
if (size < 10) { print("small"); } // expect: constant-condition
state = true;
print(state);
state = false;
while (state) { print("never"); } // expect: constant-condition
running = true;
stop = fun() { global running; running = false; };
while (running) { stop(); }
parts = 1;
if (input() == "1") { parts = 0; }
if (input() == "1") { print(6 / parts); }
print(size / (size - 3)); // expect: division-by-zero
