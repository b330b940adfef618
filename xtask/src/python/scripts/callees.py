"""Records who calls whom in a run, and holds the reports of `analyze calls` against that.

A call is seen when a frame of one of our files starts right above another. A builtin may lie between
the two, as `sorted` does before its `key`. The frames of generators are left out as callees, since
CPython shows who resumes them and not who calls them. So are finalizers, modules and class bodies.
"""

import ast
import collections
import dis
import inspect

from probes import Lines, span_of

RESUMABLE = inspect.CO_GENERATOR | inspect.CO_COROUTINE | inspect.CO_ASYNC_GENERATOR
# These have frames in 3.11, yet belong to the function around them.
INLINE = {"<listcomp>", "<setcomp>", "<dictcomp>"}
CALLS = {"PRECALL", "CALL", "CALL_FUNCTION_EX"}
DEFINITIONS = ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef


class Profile:
    """`on_event` is for `sys.setprofile`."""

    def __init__(self, paths):
        self.paths, self.seen = set(map(str, paths)), {}

    def on_event(self, frame, event, argument):
        if event != "call":
            return
        code, below = frame.f_code, frame.f_back
        if code.co_filename in self.paths and below and below.f_code.co_filename in self.paths:
            key = id(below.f_code), below.f_lasti, id(code)
            if key not in self.seen:
                caller = below
                while caller.f_code.co_name in INLINE:
                    caller = caller.f_back
                self.seen[key] = caller.f_code, below.f_code, below.f_lasti, code

    def calls(self):
        """Each caller, the position of its call if it wrote one, and the callee."""
        for caller, code, offset, callee in self.seen.values():
            is_function = callee.co_flags & inspect.CO_OPTIMIZED and not callee.co_flags & RESUMABLE
            if is_function and callee.co_name not in INLINE and callee.co_name != "__del__":
                yield function_of(caller), call_position(code, offset), function_of(callee)


def function_of(code):
    """A function is known by its file, its first line and its name."""
    return code.co_filename, code.co_firstlineno, code.co_name


def call_position(code, offset):
    while dis.opname[code.co_code[offset]] == "CACHE":
        offset -= 2
    return list(code.co_positions())[offset // 2] if dis.opname[code.co_code[offset]] in CALLS else None


def mark_decorators(tree):
    """Gives the call of each decorator an empty position. In `@f(1)` it would share that of `f(1)`."""
    for node in ast.walk(tree):
        for index, decorator in enumerate(getattr(node, "decorator_list", [])):
            start = dict(lineno=decorator.lineno, end_lineno=decorator.lineno, col_offset=0, end_col_offset=0)
            same = ast.IfExp(ast.Constant(True, **start), decorator, ast.Constant(None, **start), **start)
            node.decorator_list[index] = same
    return tree


class File:
    """Where the calls and the functions of one file are."""

    def __init__(self, path):
        with open(path, "rb") as file:
            source = file.read()
        self.lines, self.first_lines, self.spans = Lines(source), {}, {}
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Call):
                self.spans[node.end_lineno, node.end_col_offset] = self.lines.span(node)
            elif isinstance(node, DEFINITIONS) and node.decorator_list:
                self.first_lines[node.lineno, node.name] = node.decorator_list[0].lineno
                for decorator in node.decorator_list:
                    self.spans[decorator.lineno, 0] = decorator.lineno, 1, *self.lines.span(node)[2:]

    def site(self, span):
        """The call of a decorator ends with its definition. It is taken to start with its line."""
        decoration = self.spans.get((span[0], 0))
        return decoration if decoration and decoration[2:] == span[2:] else span

    def span_at(self, position):
        """CPython may move the start of a call to a later line, so its end tells which it is."""
        line, end_line, column, end_column = position
        span = self.spans.get((end_line, end_column))
        # `class A: x = f()` and `[f()]` make calls that nobody wrote, and those start earlier.
        return span if span and (end_column == 0 or self.lines.place(line, column) >= span[:2]) else None


class CallGraph:
    """The reports of `analyze calls`, by path. `files` has a `File` for each."""

    def __init__(self, reports, files):
        self.files, functions = files, {}
        for path, report in reports.items():
            for function in report["functions"]:
                line, name = function["span"]["line"], function["name"].rpartition(".")[2]
                line = files[path].first_lines.get((line, name), line)
                functions[path, function["id"]] = (path, 1, "<module>") if name == "<main>" else (path, line, name)
        self.by_caller, self.by_site = collections.defaultdict(set), collections.defaultdict(set)
        self.incomplete, self.sizes = set(), []
        for path, report in reports.items():
            for function in report["functions"]:
                for call in function["calls"]:
                    callees = [functions[path, number] for number in call["callees"]]
                    callees += [functions[callee["path"], callee["id"]] for callee in call.get("elsewhere", [])]
                    self.by_caller[functions[path, function["id"]]].update(callees)
                    site = path, files[path].site(span_of(call))
                    self.by_site[site].update(callees)
                    self.sizes += [len(callees)] * bool(callees)
                    if not call["complete"]:
                        self.incomplete.add(site)

    def judge(self, calls, counts):
        """Yields the kind and the text of each fault, and counts the claims that hold."""
        sites = {((caller[0], self.files[caller[0]].span_at(at)), callee) for caller, at, callee in calls if at}
        for site, callee in sorted(it for it in sites if it[0] in self.by_site and it[0] not in self.incomplete):
            if callee in self.by_site[site]:
                counts["complete call"] += 1
            else:
                path, (line, column, *_) = site
                yield "complete call", f"{path}:{line}:{column}: complete, but it ran {named(callee)}"


def named(function):
    return "{}:{} {}".format(*function)
