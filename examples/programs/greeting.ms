greeting = "Hello" + ", ";
name = "stranger";
name = input();
visits = 1;
if (name == "") {
  visits = 0;
  return visits;
  print("Goodbye.");
}
print(greeting + name + " (visit " + visits + ")");
