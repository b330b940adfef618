def containers(change):
    ports = {"http": 80}
    ports["ssh"] = 22
    print(ports["http"], ports["ssh"])  # @ ports["http"]=80 @ ports["ssh"]=22
    change(ports)
    print(ports["http"])  # @ ports["http"]=?
    low, high = pair = 1, 9
    print(low, high, pair[-1])  # @ low=1 @ high=9 @ pair[-1]=9
    items = [1, 2]
    items.reverse()
    return items[0]  # @ items[0]=?


def failed_store():
    pair = (1, 2)
    try:
        pair[0] = 5
    except TypeError:
        return pair[0]  # @ pair[0]=?


def arguments():
    def pad(text, width=10, *rest, fill=" ", **more):
        return text, width, fill, more["extra"]  # @ text="a" @ width=10 @ fill="." @ more["extra"]=3

    return pad("a", fill=".", extra=3), pad(extra=3, fill=".", text="a")


def instances():
    class Box:
        def __init__(self, size):
            self.size = size

        def doubled(self):
            return self.size * 2

    small, large = Box(1), Box(5)
    return small.size, large.size  # @ small.size=1 @ large.size=5


def generators():
    def sevens():
        yield 7
        yield 7

    for seven in sevens():
        print(seven)  # @ seven=7
