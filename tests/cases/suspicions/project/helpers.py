import sys


def warn(message):
    print(message, file=sys.stderr)


def stop(message):
    warn(message)
    sys.exit(2)


def suffix(name):
    if "." in name:
        return name.rsplit(".", 1)[1]
