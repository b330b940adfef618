# test: check --rule maybe-unassigned --world open


def stop():
    raise SystemExit(1)


def stopped(a):
    if a:
        x = 1
    else:
        stop()
    return x


def not_stopped(a):
    if a:
        x = 1
    else:
        print(a)
    return x  # expect: maybe-unassigned
