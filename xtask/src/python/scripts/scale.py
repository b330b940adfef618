"""Times one function at two sizes, with `try` and `finally` nested as deep as CPython allows."""

import pathlib
import resource
import tempfile

import analyze

DEEPEST = 19
STEP = ["x = f(x)", "if x:", "    continue", "if y:", "    return x", "if f(y):", "    break"]


def indented(lines):
    return ["    " + line for line in lines]


def in_bodies(inner):
    return ["try:", *indented(STEP + inner), "finally:", "    y = f(y)"]


def in_cleanups(inner):
    return ["try:", *indented(STEP), "finally:", *indented(["y = f(y)", *inner])]


def function(nest, count):
    lines = []
    for _ in range(DEEPEST - 1):
        lines = nest(lines)
    loop = ["for x in f(y):", *indented(lines)]
    return "\n".join(["def large(f, y):", *indented(loop * count), ""])


def seconds(args, path):
    def used():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    analyze.output(args, [path])
    return used() - before


def main():
    with tempfile.TemporaryDirectory() as folder:
        small, large = (pathlib.Path(folder, name) for name in ("small.py", "large.py"))
        for nest in in_bodies, in_cleanups:
            small.write_text(function(nest, 20))
            large.write_text(function(nest, 200))
            lines = small.read_text().count("\n")
            for args in "check --jobs 1", "constprop --jobs 1":
                rounds = [(seconds(args, small), seconds(args, large)) for _ in range(3)]
                short, long = map(min, zip(*rounds))
                print(f"{nest.__name__}, {args}: {lines} lines take {short:.3f} s,", end=" ")
                print(f"and ten times as many {long / short:.1f} times as long")


main()
