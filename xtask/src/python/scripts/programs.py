"""Writes random programs that use every kind of control flow. `w` is their `World`."""

import dataclasses
import random

NAMES = "a", "b", "c", "d"
LITERALS = "0", "1", "2", "-3", "7", "True", "False", "None", "''", "'a'"
OPERATORS = "+", "+", "-", "//", "%", "&", "|", "^", ">>", "==", "!=", "<", ">=", "is", "is not", "in"


@dataclasses.dataclass(frozen=True)
class Place:
    """What may be written here."""

    depth: int
    can_break: bool = False
    can_return: bool = True
    can_yield: bool = False

    def inner(self, **changes):
        return dataclasses.replace(self, depth=self.depth - 1, **changes)


def indented(lines):
    return ["    " + line for line in lines]


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def program(self):
        start = [f"{name} = {self.pick(*LITERALS)}" for name in NAMES if self.chance(0.85)]
        start += [f"{name}: int" for name in NAMES] + ["f = g = lambda *x, **y: 1"]
        # Most statements can fail, and a run should get past them.
        places = (Place(self.pick(1, 2, 3), can_return=self.chance(0.2)) for _ in range(8))
        guarded = (["try:", *self.block(own), "except BaseException:", "    pass"] for own in places)
        body = [*start, *(line for lines in guarded for line in lines + self.refill()), "w.risk(a, b, c, d)"]
        return "\n".join(["import contextlib, sys", "def main(w, p):", *indented(body), ""])

    def refill(self):
        return [f"{name} = {self.pick(*LITERALS, '1', '2', '5', 'p')}" for name in NAMES if self.chance(0.6)]

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, *choices):
        return self.random.choice(choices)

    def name(self):
        return self.pick(*NAMES)

    def value(self, depth=2, binds=True):
        if depth == 0 or self.chance(0.4):
            return self.pick(self.name(), self.name(), self.pick(*LITERALS), self.pick("p", "w", "w.risk()"))

        def part():
            return self.value(depth - 1, binds)

        def closed():
            return self.value(depth - 1, False)

        return self.pick(
            lambda: f"({part()} {self.pick(*OPERATORS)} {part()})",
            lambda: f"({part()} {self.pick('and', 'or')} {part()})",
            lambda: f"({self.pick('not ', 'not ', '-')}{part()})",
            lambda: f"({self.name()} {self.pick('is', 'is not')} {self.pick('None', 'True')})",
            lambda: f"({part()} if {part()} else {part()})",
            lambda: f"({part()} < {part()} <= {part()})",
            lambda: f"({self.name()} := {part()})" if binds else part(),
            lambda: f"{self.pick('f', 'g')}({self.pick('', part(), part(), 'x=' + part(), '*[' + part() + ']')})",
            lambda: f"[{closed()} for {self.name()} in w.items() if {closed()}]",
            lambda: f"[{part()} for i in w.items() for j in (1, 2) if {part()}]",
            lambda: f"w.drive({part()} for i in w.items())",
            lambda: f"w.keep(lambda: {self.name()})",
            lambda: f'f"{{{self.name()}!r:{{{self.name()}}}}}"',
            lambda: f"{self.name()}.real",
        )()

    def pattern(self, free, depth=2):
        """`free` are the names that it may still bind."""
        if depth == 0 or self.chance(0.4):
            return self.pick(*LITERALS)

        def part():
            return free.pop() if free and self.chance(0.5) else self.pattern(free, depth - 1)

        return self.pick(
            lambda: f"[{part()}, {part()}]",
            lambda: f"[*_, {part()}]",
            lambda: f"{{'k': {part()}}}",
            lambda: f"int({part()})",
            lambda: f"({self.pattern([], depth - 1)} | {self.pattern([], depth - 1)})",
            lambda: "((0 as {0}) | [{0}, 1])".format(free.pop()) if free else "0",
        )()

    def block(self, place):
        count = self.random.randint(1, 3)
        return indented([line for _ in range(count) for line in self.statement(place)])

    def statement(self, place):
        if place.depth == 0 or self.chance(0.5):
            return [self.simple(place)]
        compound = self.pick(
            *[self.conditional, self.loop, self.attempt, self.function] * 2,
            *[self.star, self.managed, self.match, self.class_body],
        )
        return compound(place)

    def simple(self, place):
        choices = [f"{self.name()} = {self.pick(*LITERALS)}" for _ in range(4)]
        choices += [f"{self.name()} = {self.value()}" for _ in range(3)]
        choices += [f"w.risk({self.name()}, {self.name()})", self.value(), self.pick("f()", "g(2)")]
        choices += [f"{self.name()} += {self.value(1)}", f"a, b = {self.value(1)}, {self.value(1)}"]
        rare = [f"del {self.name()}", "raise KeyError", f"assert {self.value()}", "c, *d = w.items()"]
        rare += ["sys.exit()", "f, g = g, f", "w.keep(f)"] + [f"return {self.value()}"] * place.can_return
        choices += [self.pick(*rare)] * 2 + [self.pick("break", "continue")] * 2 * place.can_break
        return self.pick(*choices, *[f"{self.name()} = yield"] * 3 * place.can_yield)

    def orelse(self, place):
        return ["else:", *self.block(place.inner())] if self.chance(0.5) else []

    def conditional(self, place):
        lines = [f"if {self.value()}:", *self.block(place.inner())]
        if self.chance(0.3):
            lines += [f"elif {self.value()}:", *self.block(place.inner())]
        return lines + self.orelse(place)

    def loop(self, place):
        head = self.pick(
            f"while w.more() and {self.value()}:",
            f"for {self.name()} in {self.pick('w.items()', '(1, 2)', 'range(2)', '[]')}:",
        )
        return [head, *self.block(place.inner(can_break=True)), *self.orelse(place)]

    def attempt(self, place):
        lines, has_handlers = ["try:", *self.block(place.inner())], self.chance(0.7)
        if has_handlers:
            for caught in self.random.sample(["KeyError", "NameError", "Exception"], self.pick(1, 2)):
                lines += [f"except {caught}{self.pick('', ' as ' + self.name())}:", *self.block(place.inner())]
            lines += self.orelse(place)
        if not has_handlers or self.chance(0.4):
            nested = indented(self.attempt(place.inner())) if place.depth > 1 and self.chance(0.4) else []
            lines += ["finally:", *self.block(place.inner()), *nested]
        return lines

    def star(self, place):
        lines, inner = ["try:", *self.block(place.inner())], place.inner(can_break=False, can_return=False)
        for caught in "KeyError", "ValueError":
            lines += [f"except* {caught}{self.pick('', ' as ' + self.name())}:", *self.block(inner)]
        return lines + self.orelse(place)

    def managed(self, place):
        items = self.random.sample(["w", f"w as {self.name()}", "contextlib.suppress(KeyError)"], self.pick(1, 2))
        return [f"with {', '.join(items)}:", *self.block(place.inner())]

    def match(self, place):
        patterns = [self.pattern(self.random.sample(NAMES, 3)) for _ in range(2)]
        lines = []
        for pattern in patterns + self.pick([], ["_"], [self.name()]):
            lines += [f"case {pattern}{self.pick('', ' if ' + self.value(1))}:", *self.block(place.inner())]
        return [f"match {self.value()}:", *indented(lines)]

    def function(self, place):
        name, is_generator = self.pick("f", "g"), self.chance(0.25)
        parameter = self.name()
        parameters = self.pick("", "", parameter, f"{parameter}=1", f"*, {parameter}=f", f"*{parameter}")
        shared = [own for own in NAMES if own != parameter and self.chance(0.8)]
        body = [f"    nonlocal {', '.join(shared)}"] * bool(shared) + ["    if not w.chance(0.9): return 1"]
        body += self.block(Place(place.depth - 1, can_yield=is_generator)) + ["    yield"] * is_generator
        use = f"w.drive({name}())" if is_generator else self.pick(f"{name}()", f"a = {name}(1)", "pass")
        return ["@w.keep"] * self.chance(0.2) + [f"def {name}({parameters}):", *body, use]

    def class_body(self, place):
        return ["class C:", *(f"    {self.name()} = {self.name()}" for _ in range(2))]
