def statements(which):
    nothing = None
    if which == 1:
        for item in nothing:  # @ nil-access
            print(item)
    elif which == 2:
        _a, _b = nothing  # @ nil-access
    elif which == 3:
        with nothing:  # @ nil-access
            pass
    elif which == 4:
        del nothing[0]  # @ nil-access
    elif which == 5:
        raise nothing  # @ nil-access
    else:
        nothing += 1  # @ nil-access
        print(nothing)


async def expressions(key, x):
    if x is None:
        yield [item for item in x]  # @ nil-access
        yield print(*x)  # @ nil-access
        yield key not in x  # @ nil-access
        yield len(x)  # @ nil-access
        yield -x  # @ nil-access
        yield "a" + x  # @ nil-access
        yield x * 2  # @ nil-access
        yield 0 < x  # @ nil-access
        yield 5 % x  # @ nil-access
        yield await x  # @ nil-access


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
    return kept.name  # @ nil-access
