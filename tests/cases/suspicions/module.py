# test: check --rule maybe-unassigned
import sys

if sys.argv:
    level = sized = lazy = 1
    input = sys.stdin.readline
print(level)  # expect: maybe-unassigned
print(input(), __name__, never_assigned_here)
if sys.argv:
    print(sized)


def fill():
    global lazy
    lazy = 2


fill()
print(lazy)

try:
    import fast
except ImportError:
    pass
fast.start()  # expect: maybe-unassigned

for index in sys.path:
    pass
del index

if sys.flags:
    getcwd = None
from os import *
print(getcwd)
