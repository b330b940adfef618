"""Counts the findings on the library without its tests, and lists a seeded sample."""

import collections
import os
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


def found(args, paths):
    return sorted(
        (path, own["span"]["line"], own["rule"], own["message"])
        for path, report in analyze.reports(args, paths).items()
        for own in report["findings"]
    )


def main():
    # Imports start in the working directory.
    sys.argv[1] = os.path.abspath(sys.argv[1])
    os.chdir(analyze.LIBRARY)
    paths = [own.relative_to(analyze.LIBRARY) for own in analyze.library(with_tests=False)]
    suspected = found("check --rule maybe-unassigned", paths)
    print(f"Python {platform.python_version()}: {len(paths)} files")
    show("default findings", found("check", paths), 50)
    show("suspected reads", suspected, 40)
    show("suspected uses of None", found("check --rule maybe-nil", paths), 40)
    if len(suspected) >= PEER:
        sys.exit(f"maybe-unassigned should report fewer than {PEER}")
    crash = ("email/_header_value_parser.py", 1023)
    if platform.python_version() == "3.11.7" and crash not in [own[:2] for own in suspected]:
        sys.exit(f"maybe-unassigned misses the crash at {crash}")


main()
