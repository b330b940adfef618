greeting = "Hello, ";
name = input();
tries = 0;
if (name == "") {
  name = "stranger";
  tries = 1;
}
print(greeting + name);
if (tries > 1) {
  print("You have been here before.");
}
