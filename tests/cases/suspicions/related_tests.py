# test: check --rule maybe-unassigned
def opposites(a, b, table):
    if a is not None:
        p = 1
    if a is None:
        return
    if a != b:
        q = 1
    if b == a:
        return p
    if a not in table:
        r = 1
    if a in table:
        return q
    return r


def named(options):
    if size := options.size():
        half = size / 2
    is_small = options.limit < 5
    if is_small:
        low = 1
    if options.limit >= 5 or not size:
        return
    return half, low


def among(mode):
    if mode not in ("a", "b"):
        log = []
    if mode == "c":
        print(log)
    if mode == "b":
        print(log)  # expect: maybe-unassigned


def all_arms(kind):
    if kind not in {1, 2}:
        raise ValueError(kind)
    if kind == 1:
        name = "one"
    elif kind == 2:
        name = "two"
    return name


def both(a, b):
    if a and b.ready():
        x = 1
    if a and b.ready():
        print(x)
    if a:
        print(x)  # expect: maybe-unassigned


def read_again(read):
    more = read()
    if more:
        x = 1
    more = read()
    if more:
        print(x)  # expect: maybe-unassigned


def in_each_round(options, items):
    if options.timed:
        clock = 1
    for item in items:
        if options.timed:
            print(clock, item)


def asks(wanted):
    if wanted:
        handle, other = 1, 2
    if "handle" in locals():
        print(handle)
    if "handle" not in locals():
        print(other)  # expect: maybe-unassigned
    try:
        print(handle)
    except NameError:
        pass
