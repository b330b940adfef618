# test: check
# test: check --graph path
def statements(which):
    nothing = None
    if which == 1:
        for item in nothing:  # expect: nil-access
            print(item)
    elif which == 2:
        _a, _b = nothing  # expect: nil-access
    elif which == 3:
        with nothing:  # expect: nil-access
            pass
    elif which == 4:
        del nothing[0]  # expect: nil-access
    elif which == 5:
        raise nothing  # expect: nil-access
    else:
        nothing += 1  # expect: nil-access
        print(nothing)


async def expressions(key, x):
    if x is None:
        yield [item for item in x]  # expect: nil-access
        yield print(*x)  # expect: nil-access
        yield key not in x  # expect: nil-access
        yield len(x)  # expect: nil-access
        yield -x  # expect: nil-access
        yield "a" + x  # expect: nil-access
        yield x * 2  # expect: nil-access
        yield 0 < x  # expect: nil-access
        yield 5 % x  # expect: nil-access
        yield await x  # expect: nil-access


def allowed(other, x, len):
    if x is None:
        yield x + other, other * x, x < other, x in other, x == 1, "%s" % x, len(x)
        yield x
        raise other from x


def results(flag):
    def quiet():
        if flag:
            return
        print("done")

    def sometimes():
        if flag:
            return flag

    def generator():
        yield

    print(sometimes().name, generator().send)
    kept = quiet()
    return kept.name  # expect: nil-access
