def load(paths, strict):
    retries = 3
    for path in paths:
        if not path or path.startswith("#"):  # skip
            continue
        try:
            data = read(path, retries)
        except OSError as error:
            if strict:
                raise
            log(error)
        else:
            return data
        finally:
            close(path)
    return None

def matching(c):
    match c:
        case [a, b] if not a: f(a)
        case 1 | {"k": v}:
            return 2
        case Point(x=0):
            pass
        case _:
            raise X()
    while True:
        with lock:
            if not (a and b): break
            assert a, b or c
    for i in (1, 2):
        x = [j for j in i if j]
    else:
        g()
    for i in range(3): pass

def cleanups():
    try:
        f()
    finally:
        g()
    with suppress(X):
        h()
    try:
        try:
            f()
        finally:
            g()
    except A:
        return
    except:
        raise
    return 1
    dead()

@decorated
def managers(a,
             b):
    with lock:
        if a:
            raise Stop
        work(
            a,  # a comment
            b,
        )
    with expecting(Stop):
        return fail()
    try:
        while True:
            serve()
    finally:
        close()
