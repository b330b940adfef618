"""Runs seeded random programs under the tracer. The arguments are `analyze`, the first seed and a count."""

import contextlib
import pathlib
import random
import resource
import shutil
import sys
import tempfile
import warnings

from judging import Claims, Judge
from programs import Writer

RUNS = 25
BATCH = 50
# A loop may double a string or a list in each round. Past this, that raises like any other operator.
MEMORY_BYTES = 3 << 30


class World:
    """What a program gets from outside. Every answer is drawn anew, and all come to an end."""

    def __init__(self, seed):
        self.random, self.kept, self.fuel = random.Random(seed), [], 300

    def chance(self, probability):
        self.fuel -= 1
        return self.fuel > 0 and self.random.random() < probability

    def more(self):
        return self.chance(0.6)

    def risk(self, *ignored):
        if self.kept and self.chance(0.4):
            self.random.choice(self.kept)()
        if self.chance(0.15):
            errors = KeyError(), ValueError(), ExceptionGroup("", [KeyError(), ValueError()])
            raise self.random.choice(errors)
        return self.random.choice([0, 1, 2, None, True, "", "a", [], [0, 1], {"k": 1}, self])

    def keep(self, function):
        self.kept.append(function)
        return function

    def items(self):
        while self.more():
            yield self.risk()

    def drive(self, generator):
        next(generator, None)
        self.keep(lambda: generator.throw(KeyError()) if self.chance(0.3) else next(generator, None))

    def __bool__(self):
        self.risk()
        return self.chance(0.5)

    def __eq__(self, other):
        return self.risk()

    __add__ = __radd__ = __lt__ = __gt__ = __eq__
    __hash__ = None

    def __enter__(self):
        return self.risk()

    def __exit__(self, *exception):
        return self.risk()


def execute(tracer):
    names = {"__name__": "program"}
    exec(tracer.code, names)
    for seed in range(RUNS):
        world = World(seed)
        tracer.start()
        with contextlib.suppress(Exception, SystemExit):
            names["main"](world, world.random.choice([0, 1, None, world]))
        world.fuel = 0


def main():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, resource.getrlimit(resource.RLIMIT_DATA)[1]))
    warnings.simplefilter("ignore")
    sys.unraisablehook = lambda ignored: None
    judge, folder = Judge(), pathlib.Path(tempfile.mkdtemp())
    seeds = range(int(sys.argv[2]), int(sys.argv[2]) + int(sys.argv[3]))
    paths = [folder / f"seed_{seed}.py" for seed in seeds]
    for seed, path in zip(seeds, paths):
        path.write_text(Writer(seed).program())
    for start in range(0, len(paths), BATCH):
        claims = Claims(paths[start : start + BATCH])
        for path in paths[start : start + BATCH]:
            judge.judge(path, claims, execute)
    if not judge.faults:
        shutil.rmtree(folder)
    judge.finish()


main()
