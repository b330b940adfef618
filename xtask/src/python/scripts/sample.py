"""Counts the findings on the library without its tests, and lists a seeded sample."""

import collections
import platform
import random
import sys

import analyze

# What ty reports as possibly unresolved on the same files.
PEER = 382


def show(title, findings, count):
    print(f"{len(findings)} {title}: {dict(collections.Counter(own[2] for own in findings))}")
    for path, line, rule, message in sorted(random.Random(1).sample(findings, min(count, len(findings)))):
        print(f"  {path}:{line}: {rule}: {message}")


def main():
    paths = analyze.library(with_tests=False)
    findings = sorted(
        (path.removeprefix(f"{analyze.LIBRARY}/"), own["span"]["line"], own["rule"], own["message"])
        for path, report in analyze.reports("check --rule all", paths).items()
        for own in report["findings"]
    )
    suspected = [own for own in findings if own[2] == "maybe-unassigned"]
    print(f"Python {platform.python_version()}: {len(paths)} files")
    show("default findings", [own for own in findings if own[2] != "maybe-unassigned"], 50)
    show("suspicions", suspected, 40)
    if len(suspected) >= PEER:
        sys.exit(f"maybe-unassigned should report fewer than {PEER}")
    crash = ("email/_header_value_parser.py", 1023)
    if platform.python_version() == "3.11.7" and crash not in [own[:2] for own in suspected]:
        sys.exit(f"maybe-unassigned misses the crash at {crash}")


main()
