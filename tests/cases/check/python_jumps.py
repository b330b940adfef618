# test: check
# test: check --graph path
# Where control goes: loops with `else`, `finally`, `with`, `except*` and `match`.
import contextlib
import os
import sys
from typing import NoReturn


def else_breaks_the_outer_loop(rows, log):
    while True:
        for row in rows:
            log(row)
        else:
            break
        log("skipped")  # expect: unreachable-code
    log("done")


def finally_overrides(log):
    while True:
        try:
            raise KeyError
        finally:
            break
    log("reached")


def a_signal_ends_any_loop(log):
    try:
        while True:
            pass
    except KeyboardInterrupt:
        log("reached")


def any_manager_may_swallow(manager, log):
    state = "before"
    with manager:
        state = log()
        return state
    log(state)


def every_star_handler_runs(job, log):
    try:
        job()
    except* KeyError:
        seen = "key"
        raise
    except* ValueError:
        log(seen)


def a_pattern_reads_before_it_binds(subject, colours):
    kind = colours
    match subject:
        case [kind, kind.RED]:
            return 1
        case _:
            return 2
    return 3  # expect: unreachable-code


def assertions_can_be_off(log):
    assert False
    log("reached")


def fail() -> NoReturn:
    raise SystemExit


def stops(way, log):
    if way:
        fail()
        log("never")  # expect: unreachable-code
    try:
        sys.exit(1)
        log("never")  # expect: unreachable-code
    except SystemExit:
        log("reached")
    os._exit(1)
    log("never")  # expect: unreachable-code


def shadowed(sys, log):
    sys.exit(1)
    log("reached")


def a_generator_does_not_run_when_called(log):
    def failing():
        raise KeyError
        yield

    async def waiting():
        raise KeyError

    failing()
    waiting()
    log("reached")


def guards(log):
    if log():
        return 1
        assert False, "unreachable"
    elif log():
        return 2
        raise AssertionError("unreachable")
    return 3
    yield  # expect: unreachable-code
    log("never")


def deep_cleanups_are_shared(log):
    while log():
        try:
            return log()
        finally:
            try:
                log()
            finally:
                try:
                    log()
                finally:
                    if log():
                        break
    with contextlib.suppress(KeyError):
        log("reached")


def captured_literal_is_a_switch(log):
    match 0:
        case verbose if verbose:
            log()
