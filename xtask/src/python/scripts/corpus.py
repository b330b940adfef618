"""Analyses this interpreter's library on every kind of graph, and compares the results."""

import json
import platform
import sys

import analyze

PASSES = ("check", "constprop")
WAYS = [(graph, mode) for mode in ("compiled", "interpreted") for graph in ("expr", "stmt", "block")]
BATCH = 100


def disagreements(paths):
    # Path graphs give more, so they only have to be built and analysed.
    analyze.output("check --graph path", paths)
    for name in PASSES:
        first, *others = (analyze.output(f"{name} --graph {g} --mode {m}", paths) for g, m in WAYS)
        for way, other in zip(WAYS[1:], others):
            if other != first:
                pairs = zip(json.loads(first)["files"], json.loads(other)["files"])
                yield from (f"{a['path']}: {name} differs on {way}" for a, b in pairs if claims(a) != claims(b))


def claims(report):
    """Labels are left out, since they may point at any of several reasons."""
    return report["facts"], [(own["span"], own["rule"], own["message"]) for own in report["findings"]]


def main():
    paths, faults = analyze.library(with_tests=True), 0
    for start in range(0, len(paths), BATCH):
        for fault in disagreements(paths[start : start + BATCH]):
            print(fault, flush=True)
            faults += 1
        print(f"{min(start + BATCH, len(paths))} of {len(paths)} files", file=sys.stderr)
    lines = sum(path.read_bytes().count(b"\n") for path in paths)
    print(f"Python {platform.python_version()}: {len(paths)} files, {lines} lines, {faults} disagreements")
    sys.exit(faults > 0)


main()
