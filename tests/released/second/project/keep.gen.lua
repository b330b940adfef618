local spare = 1
