"""Counts the nodes of the outlines of this interpreter's library, and checks them against its syntax."""

import ast
import collections
import importlib.util
import sys

import analyze
from outlines import bounds

MOST_NODES_PER_STATEMENT = 1.3
WORDS = {None, "true", "false", "break", "continue", "return", "raise"}
DECLARATIONS = ast.Global, ast.Nonlocal
BATCH = 100


def first_line(statements):
    first = next((own for own in statements if not isinstance(own, DECLARATIONS)), None)
    return first and min(own.lineno for own in [first, *getattr(first, "decorator_list", [])])


def branches(tree):
    """By the line of a condition: the lines at which its `true` and its `false` start, where it has them."""
    for node in ast.walk(tree):
        if isinstance(node, (ast.If, ast.While, ast.For, ast.AsyncFor)):
            yield node.lineno, {"true": first_line(node.body), "false": first_line(node.orelse)}
        elif isinstance(node, ast.ExceptHandler) and node.type:
            yield node.lineno, {"true": first_line(node.body)}


def faults(function, expected):
    lines = [bounds(node)[0][0] for node in function["nodes"]]
    possible = collections.Counter(edge["from"] for edge in function["edges"] if edge.get("possible"))
    yield from (f"{lines[node]}: several possible exceptions" for node, count in possible.items() if count > 1)
    for edge in function["edges"]:
        line, label, target = lines[edge["from"]], edge["label"], lines[edge["to"]]
        if label not in WORDS:
            yield f"{line}: `{label}` is no word of Python"
        if edge.get("possible") and edge["to"] == function["exit"]:
            yield f"{line}: a possible exception leads to the exit"
        if function["nodes"][edge["from"]]["construct"] in ("If", "While", "For", "ForLiteral", "ForRange", "Except"):
            for truth, start in expected[line].items():
                if start and start != line and (label == truth) != (target == start) and edge["to"] != function["exit"]:
                    yield f"{line}: an edge `{label}` leads to line {target}"


def main():
    paths, counts, found = analyze.library(with_tests=False), collections.Counter(), []
    for start in range(0, len(paths), BATCH):
        batch = paths[start : start + BATCH]
        exact = analyze.reports("cfg --graph stmt", batch)
        for path, report in analyze.reports("cfg --outline", batch).items():
            tree = ast.parse(importlib.util.decode_source(open(path, "rb").read()))
            counts["statements"] += sum(isinstance(node, ast.stmt) for node in ast.walk(tree))
            expected = dict(branches(tree))
            for function, other in zip(report["functions"], exact[path]["functions"], strict=True):
                counts["nodes"] += len(function["nodes"]) - 2
                counts["nodes of stmt graphs"] += len(other["nodes"]) - 2
                counts["edges"] += len(function["edges"])
                counts["edges of stmt graphs"] += len(other["edges"])
                found += [f"{path}:{fault}" for fault in faults(function, expected)]
    ratio = counts["nodes"] / counts["statements"]
    print(*found, sep="\n", end="\n" * bool(found))
    print(f"{len(paths)} files, " + ", ".join(f"{count} {what}" for what, count in counts.items()))
    print(f"{ratio:.3f} nodes for each statement, apart from entries and exits: {len(found)} faults")
    sys.exit(bool(found) or ratio > MOST_NODES_PER_STATEMENT)


main()
