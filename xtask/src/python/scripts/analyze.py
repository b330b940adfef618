"""Runs `analyze`, whose path is the first argument of every script, and lists CPython's library."""

import json
import os
import pathlib
import subprocess
import sys
import sysconfig
import warnings

LIBRARY = pathlib.Path(sysconfig.get_path("stdlib"))


def output(args, paths):
    """The JSON text of `analyze ARGS PATHS`. A file that is not wholly analysed ends the script."""
    command = [sys.argv[1], *args.split(), "--no-config", "--format", "json", *map(str, paths)]
    done = subprocess.run(command, capture_output=True)
    if done.returncode not in (0, 1):
        sys.exit(f"`{args}` ended with {done.returncode}\n{done.stderr.decode()[-3000:]}")
    return done.stdout


def reports(args, paths):
    """The report on each of `paths`, by path."""
    found = {report["path"]: report for report in json.loads(output(args, paths))["files"]}
    if len(found) != len(paths):
        sys.exit(f"`{args}` left out some files")
    return found


def reports_below(args, folder):
    """The report on each file below `folder`, by path."""
    return {report["path"]: report for report in json.loads(output(args, [folder]))["files"]}


def closed(command, folder):
    """The same, where `folder` holds the whole program."""
    return reports_below(f"{command} {os.environ['CLOSED_WORLD']}", folder)


def listed(counts):
    return ", ".join(f"{count} {kind}" for kind, count in sorted(counts.items()) if count) or "none"


def compiles(path):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            compile(path.read_bytes(), path, "exec")
    except (SyntaxError, ValueError):
        return False
    return True


def library(with_tests):
    """The files of this interpreter's library that it compiles."""
    left_out = {"site-packages", "dist-packages"}
    if not with_tests:
        left_out |= {"test", "tests", "idle_test"}
    paths = sorted(LIBRARY.rglob("*.py"))
    return [own for own in paths if left_out.isdisjoint(own.relative_to(LIBRARY).parts) and compiles(own)]
