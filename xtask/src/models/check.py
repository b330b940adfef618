"""Holds a file of models against this interpreter.

Every builtin must be listed, and every name must exist. Each function is then called on all
combinations of some samples. Where a sample's objects turn up, in the result, in an argument or in
a call of a callback, the model must say so. One that a comparison is handed must be kept.
"""

import builtins, collections.abc, contextlib, importlib, io, itertools, re, sys, warnings

# Names that only some versions, platforms or places have.
OPTIONAL = set("""
    _ __annotate__ __annotations__ __builtins__ __cached__ __class__ __file__ __firstlineno__
    __module__ __path__ __qualname__ _IncompleteInputError BaseExceptionGroup EncodingWarning
    ExceptionGroup PythonFinalizationError WindowsError aiter anext functools.cache mock.patch
    str.removeprefix str.removesuffix typing.override pkgutil.resolve_name""".split())
UNTRIED_STEPS = {"unknown", "never", "super", "property", "class-method", "static-method"}
PLANTED = [
    "list.append", "list.pop 0[] -> result", "list.insert 2 -> 0[]", "next 0[] -> result",
    "sorted new list, 0[] -> result[]", "dict.keys new iterator, 0[*] -> result[]",
    "enumerate new iterator, 0[] -> result[]<0>, iterable=[] -> result[]<1>", "sum ? -> result",
    "list.index", "list.sort keeps 0[], calls key=(0[]), shuffles 0",
]
PART = re.compile(r"\[\*?\]|\{\}|\[\d+\]|\.\(\d+\)|<\d+>")


class Thing:
    handed = []

    def __lt__(self, other):
        self.handed.append(other)
        return True

    def __eq__(self, other):
        self.handed.append(other)
        return True

    def __hash__(self):
        return 0


class Callback:
    def __init__(self):
        self.calls = []

    def __call__(self, *args):
        self.calls.append((args, Thing()))
        return self.calls[-1][1]


def holder():
    thing = Thing()
    thing.x = Thing()
    return thing


SAMPLES = [
    holder, Callback, lambda: "x", lambda: 0, lambda: [Thing(), Thing()], lambda: {Thing()},
    lambda: [[Thing(), Thing()]], lambda: (Thing(), 0, "x"), lambda: {"x": Thing(), Thing(): Thing()},
    list, lambda: iter([]), lambda: type("Class", (), {}),
]
KEYWORDS = [None, "key", "default", "start", "iterable", "initial", "object"]


def read(lines):
    for line in lines:
        found = re.match(r"\s*([^\s|]+(?:\s*\|\s*[^\s|]+)*)(.*)", line.split("#")[0])
        # A source, a sink or a sanitizer is no model, and such a function must not be run.
        if found and not re.search(r"\b(source|sink|sanitizes)(?![\w=])", found[2]):
            steps = [step.strip() for step in re.split(r",(?![^()]*\))", found[2]) if step.strip()]
            name = ""
            for word in re.split(r"\s*\|\s*", found[1]):
                name = name.rpartition(".")[0] + word if word.startswith(".") else word
                yield name, steps


def find(name):
    first, *rest = name.replace("()", "").split(".")
    found = getattr(builtins, first) if hasattr(builtins, first) else importlib.import_module(first)
    for word in rest:
        if not hasattr(found, word):
            importlib.import_module(f"{found.__name__}.{word}")
        found = getattr(found, word)
    return found


def slots(value):
    """What `value` holds: the part that leads there, the key, and the value."""
    if isinstance(value, dict):
        return [("{}", id(key), key) for key in value] + [("[*]", id(key), value[key]) for key in value]
    if isinstance(value, (list, tuple)):
        return [(f"<{index}>", index, item) for index, item in enumerate(value)]
    if isinstance(value, (set, frozenset)):
        return [("[]", id(item), item) for item in value]
    return [(".", *pair) for pair in vars(value).items()] if isinstance(value, Thing) else []


def reach(values):
    """The objects in `values`, at any depth, by identity."""
    found = {id(value): value for value in values if not isinstance(value, (str, int))}
    for value in list(found.values()):
        found.update(reach([slot[2] for slot in slots(value)]))
    return found


def leads(part, slot, in_dictionary=False):
    """Whether a model's `part` covers the `slot` of a real object."""
    if part == "[]" and in_dictionary:
        return slot == "{}"
    if part[0] in "{.<":
        return slot == part or slot == part[0]
    return slot not in ("{}", ".")


class Trial:
    """One call, with what its model says of the arguments as they are before it."""

    def __init__(self, steps, args, named):
        self.steps, self.args, self.named = steps, args, named
        self.objects = reach([*args, *named.values()])
        self.before = {key: slots(value) for key, value in self.objects.items()}
        self.flows, self.calls, self.kept, self.shuffled = [], [], {}, set()
        for step in steps:
            source, _, to = step.partition(" -> ")
            word, _, rest = source.partition(" ")
            if word == "calls":
                callee, _, passed = rest[:-1].partition("(")
                self.calls.append((set(map(id, self.values(callee))), passed.split(", ") if passed else [], to))
            elif word == "keeps":
                self.kept.update(reach(self.values(rest)))
            elif word == "shuffles":
                self.shuffled.update(map(id, self.values(rest)))
            elif to:
                self.flows.append((self.values(source), to))

    def values(self, path):
        root = PART.sub("", path)
        if root == "result":
            found = [value for values, to in self.flows if to == root for value in values]
        elif root.endswith("="):
            found = [value for name, value in self.named.items() if root[:-1] in (name, "*")]
        else:
            found = [] if root == "?" else self.args[int(root.rstrip(".")):][:None if "." in root else 1]
        for part in PART.findall(path):
            found = [
                item for value in found for slot, _, item in self.before.get(id(value), [])
                if leads(part, slot, isinstance(value, dict))
            ]
        return found

    def mistakes(self, result):
        places, handed = list(self.places(result, [])), list(Thing.handed)
        for callback in [value for value in self.objects.values() if isinstance(value, Callback)]:
            made = [value for _, value in callback.calls]
            self.objects.update(reach(made))
            self.kept.update(reach(made) if id(callback) in self.kept else {})
            self.flows += [(made, to) for callees, _, to in self.calls if id(callback) in callees and to]
            yield from self.call_mistakes(callback)
        self.kept.update(reach([value for values, to in self.flows if to == "?" for value in values]))
        # The keys of a dictionary count as kept.
        keys = [key for held in self.before.values() for slot, _, key in held if slot == "{}"]
        keys = reach(keys + [key for values, to in self.flows if to.endswith("{}") for key in values])
        if any(id(value) in self.objects.keys() - self.kept.keys() - keys.keys() for value in handed):
            yield "it compares an object that it does not keep"
        for route, value in places:
            if id(value) in self.objects and not self.flows_to(value, "result", route):
                yield "an object is in result" + "".join(route)
        for position, arg in enumerate(self.args):
            before = {(slot, key, id(item)) for slot, key, item in self.before.get(id(arg), [])}
            now = {(slot, key, id(item)): item for slot, key, item in slots(arg)}
            if id(arg) in self.kept:
                continue
            old = {identity for _, _, identity in before}
            for (slot, _, identity), item in now.items():
                is_new = identity in self.objects and identity not in old
                if is_new and not self.flows_to(item, str(position), [slot]):
                    yield f"an object goes into {position}{slot}"
            overwrites = any(re.match(rf"{position}(\[[*\d]|\.\()", to) for _, to in self.flows)
            if before - now.keys() and id(arg) not in self.shuffled and not overwrites:
                yield f"the items of {position} move"

    def call_mistakes(self, callback):
        ways = [paths for callees, paths, _ in self.calls if id(callback) in callees]
        for args, _ in [] if id(callback) in self.kept else callback.calls:
            if not any(self.passes(paths, args) for paths in ways):
                yield "it calls an argument in another way"

    def passes(self, paths, args):
        if paths and ".." in paths[-1]:
            paths = paths[:-1] + paths[-1:] * (len(args) - len(paths) + 1)
        return len(paths) == len(args) and all(
            id(arg) not in self.objects or id(arg) in map(id, self.values(path))
            for path, arg in zip(paths, args)
        )

    def places(self, value, route):
        """What a result is made of, down to the objects that were there before."""
        # A copy of a tuple cannot be told from the tuple.
        is_copy = not route and isinstance(value, tuple) and "new tuple" in self.steps
        if not is_copy:
            yield route, value
            if id(value) in self.objects:
                return
        is_lazy = isinstance(value, (collections.abc.Iterator, collections.abc.MappingView))
        inside = [("[]", 0, item) for item in itertools.islice(value, 4)] if is_lazy else slots(value)
        for slot, _, item in inside:
            yield from self.places(item, route + [slot])

    def flows_to(self, value, root, route):
        return id(value) in self.kept or any(
            PART.sub("", to) == root and len(PART.findall(to)) == len(route)
            and all(map(leads, PART.findall(to), route)) and id(value) in map(id, values)
            for values, to in self.flows
        )


def try_model(name, steps):
    """The number of calls that returned, and the mistakes that they show."""
    function, count, mistakes = find(name), 0, {}
    for length, keyword in itertools.product(range(4), KEYWORDS):
        for makers in itertools.product(SAMPLES, repeat=length):
            if not succeeds(function, makers, keyword):
                continue
            args = [make() for make in makers]
            named = {keyword: args.pop()} if keyword else {}
            trial, count = Trial(steps, args, named), count + 1
            Thing.handed.clear()
            for mistake in trial.mistakes(function(*args, **named)):
                mistakes.setdefault(mistake, ", ".join(type(arg).__name__ for arg in args))
    return count, [f"{name}({example}): {mistake}" for mistake, example in mistakes.items()]


def succeeds(function, makers, keyword):
    args = [make() for make in makers]
    try:
        result = function(*args[:-1], **{keyword: args[-1]}) if keyword else function(*args)
        if isinstance(result, collections.abc.Iterator):
            list(itertools.islice(result, 4))
    except Exception:
        return False
    return True


def main():
    warnings.simplefilter("ignore")
    with open(sys.argv[1]) as file:
        models = dict(read(file))
    problems = [f"the builtin {name} is not listed" for name in dir(builtins) if name not in models]
    calls, tried, idle = 0, 0, []
    with contextlib.redirect_stdout(io.StringIO()):
        for name, steps in models.items():
            try:
                find(name)
            except (AttributeError, ImportError):
                problems += [] if name in OPTIONAL else [f"{name} does not exist"]
                continue
            if name == "input" or "()" in name or UNTRIED_STEPS.intersection(steps):
                continue
            count, mistakes = try_model(name, steps)
            calls, tried, problems = calls + count, tried + bool(count), problems + mistakes
            idle += [] if count else [name]
        problems += [f"the wrong model `{line}` passes" for line in PLANTED if not try_model(*next(read([line])))[1]]
    print(f"Python {sys.version.split()[0]}: {len(models)} names, {calls} calls of {tried} functions")
    for line in [f"no sample fits {name}" for name in idle] + problems:
        print("  " + line)
    sys.exit(bool(problems))


main()
