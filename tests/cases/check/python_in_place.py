# test: check
# test: check --graph path
# An augmented assignment may change an object that something else holds.
def parameters(items, *, flags):
    items += [1]
    flags |= {1}


def looked_up(table):
    row = table["row"]
    row += [2]


def handed_on(register):
    names = []
    register(names)
    names += ["a"]


def two_names():
    first = second = []
    first += [1]
    return second


def named_in_passing(register):
    register(names := [])
    names += ["a"]


def either(given, n):
    names = given if given else n * 2
    names += ["a"]


def captured(register):
    names = []
    register(lambda: names)
    names += ["a"]


def sum_may_be_an_object(part):
    total = 0
    total += part
    total += 1


def held_alone():
    mask = {1, 2}
    mask |= {3}  # expect: dead-store


def computed(n):
    doubled = n * 2
    answer = doubled + 1
    doubled += 1  # expect: dead-store
    return answer


def number(lines):
    count = 0
    for _ in lines:
        count += 1
    print(count)
    count += 1  # expect: dead-store
