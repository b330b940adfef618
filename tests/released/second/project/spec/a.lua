local spare = 1
do return end
print(1)
