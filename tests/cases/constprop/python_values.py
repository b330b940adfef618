# What is folded, and what code out of sight can change.
SETTING = 1


def exact(use):
    low, rest = 7 // -2, 7 % -2
    use(low, rest)  # @ low=-4 @ rest=-1
    low, rest = rest, low
    use(low)  # @ low=-1
    both, one = True & True, True + 0
    use(both, one)  # @ both=true @ one=1
    text = "ab" * 2 if "a" < "b" <= "b" else None
    use(text)  # @ text="abab"
    wide, half, raw, lone = 1 << 63, 4 / 2, b"a", "\ud800"
    use(wide, half, raw, lone, SETTING)  # @ wide=? @ half=? @ raw=? @ lone=? @ SETTING=?


def tests_teach_little(value, use):
    if value is None:
        use(value)  # @ value=null
    elif value == "a":
        use(value)  # @ value=?
    elif value is not False and not value:
        if value is not None:
            use(value)  # @ value=?


def truth_can_change(queue, use):
    step = 0
    if queue:
        step = 1
    if queue:
        use(step)  # @ step=?
    else:
        use(step)  # @ step=?


def any_operator_can_raise(a, use):
    stage = 1
    try:
        a + 1
        stage = 2
        not a
        stage = 2
    except TypeError:
        use(stage)  # @ stage=?
    else:
        use(stage)  # @ stage=2


def finalizers_run_code(watch, use):
    def note():
        nonlocal is_gone
        is_gone = True

    thing = watch(note)
    is_gone = False
    thing = None
    use(is_gone)  # @ is_gone=?


def arguments(use):
    def plain(n):
        return n  # @ n=1

    def by_keyword(n, m):
        return m  # @ m=1

    def lazy(n):
        yield n
        return 5

    def keyword_only(*, call=use):
        call = call or plain
        got = call(1)
        return got  # @ got=?

    def surplus(n):
        return n  # @ n=?

    def gather(*rest):
        return rest[0](2)

    made = lazy(1)
    use(plain(1), by_keyword(m=1, n=2), keyword_only(), made)  # @ made=?
    use(surplus(1), gather(surplus), gather(surplus, *()))


def found_among_the_locals():
    def double(n):
        return n * 2  # @ n=?

    return double(1), locals()["double"](2)
