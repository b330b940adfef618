"""Runs the tests of some of CPython's packages, and counts the calls in those runs that we know.

The arguments are `analyze`, how many misses to list for each package, and the packages.

A *pair* is a caller and a callee, both in the package, where the callee's frame started right above
the caller's (see `callees.py`). Each distinct pair counts once, however it came about: by a call, an
operator, a property or a builtin's callback. It is *known* if some call of that caller lists that
callee, when the package alone is analysed in the closed world. The average is over all the calls of
that report which list a function of the package, whether they ran or not.

Constants and complete calls hold only of a whole program. So for those, the package is analysed
once more, together with its tests.
"""

import collections
import contextlib
import io
import pathlib
import random
import shutil
import sys
import tempfile
import test
import unittest
import warnings

import analyze
from callees import CallGraph, named
from project import Project

# Each package, with its tests.
PACKAGES = {
    "argparse": ["test_argparse"],
    "configparser": ["test_configparser"],
    "email": ["test_email"],
    "html": ["test_html", "test_htmlparser"],
    "json": ["test_json"],
    "optparse": ["test_optparse"],
    "tomllib": ["test_tomllib"],
    "xml": ["test_minidom", "test_pulldom"],
}
# The tests of these break the closed world: a library imports the package for them by its name.
NOT_CLOSED = {"json"}


class Reprofiling(unittest.TestResult):
    """A test that overflows the stack does so in the profile function, which turns that off."""

    def __init__(self, profile):
        super().__init__()
        self.profile = profile

    def startTest(self, test):
        super().startTest(test)
        sys.setprofile(self.profile.on_event)


def copy(name, source, target):
    target.mkdir(exist_ok=True)
    if (source / name).is_dir():
        shutil.copytree(source / name, target / name, ignore=shutil.ignore_patterns("__pycache__"))
    else:
        shutil.copy(source / f"{name}.py", target)


def run_tests(package, project):
    hidden = {name: sys.modules.pop(name) for name in list(sys.modules) if name.split(".")[0] == package}
    test.__path__.insert(0, str(project.folder / "test"))
    result, output = Reprofiling(project.profile), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output), project.running():
        paths = sorted((project.folder / "test").rglob("test_*.py"))
        names = (".".join(path.relative_to(project.folder).with_suffix("").parts) for path in paths)
        unittest.TestLoader().loadTestsFromNames(names).run(result)
    del test.__path__[0]
    sys.modules.update(hidden)
    return result


def measure(package, folder, shown):
    """Prints the figures. Gives the numbers of pairs and of known ones, the calls' sizes and the faults."""
    copy(package, analyze.LIBRARY, folder)
    alone = analyze.closed("calls", folder)
    for name in PACKAGES[package]:
        copy(name, analyze.LIBRARY / "test", folder / "test")
    commands = [] if package in NOT_CLOSED else ["closed"]
    facts, calls = ({name: analyze.closed(it, folder) for name in commands} for it in ("constprop", "calls"))
    project = Project(folder, facts, calls)
    result = run_tests(package, project)

    graph, counts = CallGraph(alone, project.files), collections.Counter()
    pairs = {(caller, callee) for caller, _, callee in project.profile.calls() if {caller[0], callee[0]} <= alone.keys()}
    failed = result.errors + result.failures
    if not pairs or 4 * len(failed) > result.testsRun:
        sys.exit(f"the tests of {package} do not run: {failed[:1]}")
    misses = sorted((caller, callee) for caller, callee in pairs if callee not in graph.by_caller[caller])
    faults, known = project.faults(counts), len(pairs) - len(misses)
    print(f"{package}: {result.testsRun} tests, of which {len(failed)} fail", end="; ")
    print(figures(len(pairs), known, graph.sizes))
    if commands:
        print(f"  claims borne out: {analyze.listed(counts)}")
    for caller, callee in sorted(random.Random(1).sample(misses, min(shown, len(misses)))):
        print(f"  missed: {named(caller)} -> {named(callee)}".replace(f"{folder}/", ""))
    for _, fault in faults:
        print(f"  false: {fault}")
    return len(pairs), known, graph.sizes, faults


def figures(pairs, known, sizes):
    return f"{known} of {pairs} pairs are known ({known / pairs:.0%}), with {sum(sizes) / max(len(sizes), 1):.2f} callees a call"


def main():
    warnings.simplefilter("ignore")
    shown, names, rows = int(sys.argv[2]), sys.argv[3:] or list(PACKAGES), []
    if unknown := set(names) - PACKAGES.keys():
        sys.exit(f"{min(unknown)} is none of the packages {', '.join(PACKAGES)}")
    for package in names:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            rows.append(measure(package, pathlib.Path(folder, "project"), shown))
    pairs, known, sizes, faults = zip(*rows)
    print(f"packages: {figures(sum(pairs), sum(known), sum(sizes, []))}")
    sys.exit(any(faults))


main()
