"""Runs CPython's own tests of the language under the tracer."""

import contextlib
import gc
import io
import sys
import types
import unittest
import warnings

import analyze
from judging import Claims, Judge

TESTS = "grammar exceptions with generators coroutines scope patma named_expressions except_star".split()


class Retracing(unittest.TestResult):
    """Some tests turn tracing off. Some fail under a tracer, which does not matter here."""

    def __init__(self, tracer):
        super().__init__()
        self.tracer = tracer

    def startTest(self, test):
        self.tracer.start()


def execute(tracer):
    name = "test." + tracer.path.rsplit("/", 1)[1].removesuffix(".py")
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__, module.__package__ = tracer.path, "test"
    # Some tests collect garbage a thousand times, and need not search our reports for it.
    gc.freeze()
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        tracer.start()
        exec(tracer.code, module.__dict__)
        unittest.defaultTestLoader.loadTestsFromModule(module).run(Retracing(tracer))


def main():
    warnings.simplefilter("ignore")
    paths = [analyze.LIBRARY / "test" / f"test_{name}.py" for name in TESTS]
    claims, judge = Claims(paths), Judge()
    for path in paths:
        judge.judge(path, claims, execute)
    judge.finish()


main()
