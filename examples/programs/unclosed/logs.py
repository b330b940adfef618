# test: unclosed
def open_log(name):
    return open(name + ".log")


def finish(log):
    log.close()


def tidy():
    finish(open_log("tidy"))
    with open("settings.txt") as settings:
        return settings.read()


def careless():
    notes = open("notes.txt")  # expect: unclosed-file
    return notes.read()
