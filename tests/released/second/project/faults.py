def stores(items):
    total = 0
    total = len(items)
    return total


def conditions(items):
    size = 3
    found = size > 5
    if not found:
        print(items)
    if size > 5:
        print(items)
    if len(items) > 1 and not found:
        print(items)
    if not (size == 3):
        print(items)
    if not not found:
        print(items)
    return 1 if not size else 2


def divides():
    size = 4
    parts = 0
    return size // parts


def reads_early():
    print(late)
    late = 1
    return late


def reads_maybe(flag):
    if flag():
        value = 1
    return value


def attribute():
    row = None
    return row.name


def item():
    row = None
    return row[0]


def call():
    row = None
    return row()


def returns():
    return 1
    print("after")


def silenced():
    a = 1  # noqa
    b = 1  # noqa: F841
    c = 1  # semflow: allow(dead-store)
