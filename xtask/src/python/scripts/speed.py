"""Times `check` beside ruff on this interpreter's library without its tests, on one thread."""

import os
import shutil
import statistics
import subprocess
import sys
import time

import analyze

ROUNDS = 9


def seconds(command):
    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.DEVNULL, env={**os.environ, "RAYON_NUM_THREADS": "1"})
    if done.returncode not in (0, 1):
        sys.exit(f"`{command[0]}` ended with {done.returncode}")
    return time.perf_counter() - start


def main():
    # A version manager's script in front of ruff would add its own time.
    ruff = shutil.which("ruff", path=os.path.dirname(sys.executable)) or shutil.which("ruff")
    if not ruff:
        sys.exit("ruff is needed: run `pip install ruff`")
    paths = analyze.library(with_tests=False)
    ours = [sys.argv[1], "check", "--no-config", "--jobs", "1", *paths]
    theirs = [ruff, "check", "--isolated", "--no-cache", "--select", "F821,F823,F841", *paths]
    rounds = [(seconds(ours), seconds(theirs)) for _ in range(ROUNDS)]
    ours, theirs = map(statistics.median, zip(*rounds))
    print(f"speed: check {ours:.2f} s, ruff {theirs:.2f} s, {ours / theirs:.1f} times as long", end=" ")
    print(f"(medians of {ROUNDS} runs on {len(paths)} files; the goal is 3)")


main()
