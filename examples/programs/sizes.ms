width = 8;
area = fun(height) { return width * height; };
board = area(8);
print(board);
