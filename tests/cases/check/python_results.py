def uses():
    def numbers():
        yield 1

    class Box:
        def __init__(self):
            self.size = 1

    # Neither call gives what its callee returns.
    for number in numbers():
        print(number, Box().size)


def entry():
    row = {"parent": None}
    return row["parent"].name  # @ nil-access
