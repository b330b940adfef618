# test: check
# test: check --graph path
# Code that does on purpose what would be a mistake elsewhere, beside code that does not.
import typing

import pytest


def overloaded(path):
    return path / 0


def counted(lines):
    total = count = 0
    for _ in lines:
        total += 1
    return total / count  # expect: division-by-zero


def provokes():
    try:
        1 / 0
    except ZeroDivisionError:
        None.name


def expects(case, parse):
    nothing = None
    with pytest.raises(ValueError):
        result = parse("")
    with open("f"), case.assertRaisesRegex(TypeError, "None"):
        nothing()

    def fails():
        zero = 0
        return 1 / zero

    case.assertRaises(ZeroDivisionError, fails)
    with pytest.raises(KeyError):
        raise KeyError
        print("checked")  # expect: unreachable-code
    unused = 1  # expect: dead-store


def switches(n):
    if False:
        print("a")
    if 0 and n:
        print("b")
    while 0:
        print("c")
    if True:
        print("d")
    elif n:
        print("e")
    if n == 0 or 1:
        print("f")
    else:
        print("g")  # expect: unreachable-code


def quoted(value):
    Row = Cell = Key = Bound = Spare = int  # expect: dead-store
    row: "list[Row]" = value
    Keys = typing.List["Key"]
    return row, Keys, typing.cast("Cell", "Spare"), typing.TypeVar("T", bound="Bound")


def queries(frame, pandas, column):
    low, high, step = 1, 2, 3
    spare = 4  # expect: dead-store
    text = f"{column} < @high"
    return frame.query("price > @low"), frame.query(text), pandas.eval("step + 1"), "spare"


def class_stores_its_module():
    __module__ = None

    class Inner:
        nonlocal __module__

    return Inner, __module__.upper()


def guards(case):
    try:
        raise KeyError
    except KeyError:
        return
    else:
        case.fail("nothing was raised")
    """A remark."""


def grammar(ply):
    tokens = ("NUMBER",)

    def p_number(p):
        "value : NUMBER"

    return ply.yacc()
