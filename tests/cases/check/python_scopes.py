# test: check
# test: check --graph path
# Which variable a name means, and who else can read it.
unused_here = 1
unused_here = 2


def overwritten(read):
    size = read()  # expect: dead-store
    size = 2
    return size


def demanded_by_the_syntax(read):
    first, second = read()
    for item in read():
        with read() as handle:
            import this
    try:
        read()
    except KeyError as error:
        pass

    @read
    def registered():
        pass

    return first


def class_names_are_skipped():
    mode = 1
    shade = 2  # expect: dead-store

    class Panel:
        mode = 3
        shade = shade

        def get(self):
            return mode

    return Panel


def comprehensions_have_their_own(items):
    item = items  # expect: dead-store
    outer = items
    return [item for item in items], [outer for outer in outer]


def read_unseen():
    def helper():
        return helper

    name = "x"
    return eval("name, helper")


def read_by_an_annotation(make):
    Alias = make()

    def typed(value: Alias):
        pass

    return typed


def unbound_after_its_handler(job):
    try:
        return job()
    except KeyError as error:
        job(error)
    return error  # expect: uninitialized-read


def deleted(job):
    value = job()
    del value
    return value  # expect: uninitialized-read


def private_names_change_in_a_class():
    __hidden = 1
    _Box__seen = 2

    class Box:
        def get(self):
            return __seen

    return Box, __hidden


class Child(dict):
    def __new__(cls, other):
        cls = other
        return super().__new__


def of_none(value):
    if value is None:
        value.__class__
        value.name  # expect: nil-access
    if not value:
        return value.name


def always(count, log):
    limit = 3
    limit += 1
    assert limit == 4
    if limit > 3:  # expect: constant-condition
        log(count, limit // (limit - 4))  # expect: division-by-zero
    return "%d" % 0


def closed_by_break():
    result = None

    def produce():
        nonlocal result
        try:
            yield 1
        finally:
            result = "done"

    for _ in produce():
        if result is None:
            break
    else:
        return
    return result.upper()


def read_by_an_inner_eval():
    seen = 1

    def inner():
        nonlocal seen
        return eval("seen")

    return inner()


def read_through_a_default(eval=eval):
    seen = 1
    return eval("seen")


import builtins as library
from builtins import eval as evaluate

run = exec


def read_through_a_module():
    seen = 1
    return library.eval("seen")


def read_through_an_import():
    seen = 1
    return evaluate("seen")


def read_through_an_assignment():
    seen = 1
    run("print(seen)")


def hashed_before_the_rest(key):
    seen = 1
    try:
        {key, *(seen := "")}
    except TypeError:
        return seen
    return seen


def called_by_its_default(callbacks):
    def action(_=callbacks.append(lambda: action())):
        print("ran")

    callbacks[0]()
