# test: check --rule maybe-nil
def parse(text):
    if not text:
        return None
    return text.split()


def stripped(text):
    return None if text is None else text.strip()


def lookup(table, key):
    for row in table:
        if row.key == key:
            return row


def forward(table):
    return lookup(table, 0)


def far(table):
    return forward(table)


def words(text):
    if text:
        return text.split()


def pair(stream):
    if stream.closed:
        return None, stream.problem
    return stream.read(), None


def rows(table):
    if not table:
        return
    yield table


class Shelf:
    def __init__(self):
        self.top = None

    def hook(self):
        pass

    def first(self, items):
        return items[0] if items else None

    def label(self, items):
        return self.first(items).name  # expect: maybe-nil "`self.first(items)` is None"

    def stored(self, items):
        self.top = self.first(items)
        return self.top.name  # expect: maybe-nil

    def refilled(self, fill):
        self.top = None
        fill(self)
        return self.top.name

    def height(self, new=None):
        if new is None:
            return self.top
        self.top = new

    def raised(self):
        print(self.height() + 1)
        print(self.height(new=2) + 1)  # expect: maybe-nil

    def overridden(self):
        return self.hook().name, Shelf().top, [row for row in rows(self)]


def results(table, text):
    print(forward(table).key)  # expect: maybe-nil
    print(far(table).key, words(text)[0])
    first, second = parse(text)  # expect: maybe-nil
    print(len(lookup(table, 1)))  # expect: maybe-nil
    print(text + lookup(table, 2))  # expect: maybe-nil
    print(text % lookup(table, 3), parse("a b")[0])
    print(stripped(text)[0], lookup(table, 5) in table)
    print(stripped(None)[0])  # expect: maybe-nil
    if text:
        print(parse(text)[0])
    if lookup(table, 4):
        print(lookup(table, 4).key)


def copies(table, other):
    row = lookup(table, 0)
    row, other = other, row
    print(row.key)
    print(other.key)  # expect: maybe-nil
    print(other.value)


def checked(table, case):
    a, b, c = lookup(table, 0), lookup(table, 1), lookup(table, 2)
    case.assertIsNotNone(a)
    is_there = b is not None
    if is_there and isinstance(c, tuple):
        print(a.key, b.key, c.key)
    if (row := lookup(table, 3)) is not None:
        print(row.key)
    print((lookup(table, 4) or case).key)
    try:
        print(lookup(table, 5).key)
    except AttributeError:
        pass


def together(stream):
    data, problem = pair(stream)
    if problem:
        raise problem
    print(data.size)
    data, _ = pair(stream)
    print(data.size)  # expect: maybe-nil


def cleanup(connect):
    link = None
    try:
        link = connect()
    finally:
        link.close()  # expect: maybe-nil


def after_loop(stack, table):
    if not stack:
        return
    while stack:
        stack.pop()
    return lookup(table, 0).key  # expect: maybe-nil


def last_of(items, others):
    last = other = None
    if not items:
        return
    for last in items:
        pass
    for other in others:
        pass
    print(last.name)
    print(other.name)  # expect: maybe-nil


def counted(size, make):
    buffer = None
    if size > 0:
        buffer = make()
    if size >= 2:
        buffer.fill()
    if size >= 0:
        buffer.fill()  # expect: maybe-nil


def unknown(value, default=None):
    import re
    return value.anything, default.size, re.match("a", value).group()
