"""Holds constants, fields and callees against the runs of random programs that are full of objects.

The arguments are `analyze`, `objects` or `projects`, the first seed, and how many programs to try.
"""

import ast
import collections
import contextlib
import pathlib
import random
import sys
import tempfile
import types
import warnings

import analyze
from grammar import Grammar
from probes import Lines
from project import Project

GRAMMAR = Grammar(pathlib.Path(__file__).with_name("programs.grammar").read_text())
BATCH, ROUNDS, FORGED = 100, 3, 5
MOST_CALLS, DEEPEST = 5000, 120


class CutOff(BaseException):
    """No program catches this."""


def library(seed):
    """The module `outside`. It changes only what it is handed, and what that holds."""
    choices, kept = random.Random(seed), []

    def change(value, visited):
        if id(value) in visited or isinstance(value, (int, float, str, type(None))):
            return
        visited[id(value)] = value
        with contextlib.suppress(Exception):
            if isinstance(value, (types.FunctionType, types.MethodType)):
                change(value(), visited)
            elif isinstance(value, (list, tuple, dict)):
                for item in list(value.values() if isinstance(value, dict) else value):
                    change(item, visited)
                value["x" if isinstance(value, dict) else 0] = 99
            else:
                change(vars(value).get("next"), visited)
                value.x = value.y = value.z = 99

    def meddle():
        visited = {}
        for value in list(kept):
            change(value, visited)

    module = types.ModuleType("outside")
    module.flip, module.pick = lambda: choices.random() < 0.5, lambda *values: choices.choice(values)
    module.keep, module.meddle = kept.append, meddle
    return module


def run(project, seed):
    """Runs `main.py`, and says whether it came to its end."""
    calls, record = 0, project.profile.on_event

    def on_event(frame, event, argument):
        nonlocal calls
        if event == "call" and frame.f_code.co_filename in project.codes:
            calls += 1
            if calls > MOST_CALLS or calls % 16 == 0 and is_too_deep():
                # The program has no cause for this exception, so nothing after it counts.
                project.probes.is_on = False
                raise CutOff
            record(frame, event, argument)

    with project.running(on_event), contextlib.suppress(Exception, CutOff):
        main = types.ModuleType("__main__")
        sys.modules["outside"] = library(seed)
        exec(project.codes[str(project.folder / "main.py")], vars(main))
        return project.probes.is_on
    return False


def is_too_deep():
    with contextlib.suppress(ValueError):
        return bool(sys._getframe(DEEPEST))


def write(folder, text):
    """In `text`, a line `--- PATH` starts each file."""
    for file in text.split("--- ")[1:]:
        name, _, source = file.partition("\n")
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(source)


def try_all(texts, counts):
    """Yields the faults of each program."""
    with tempfile.TemporaryDirectory() as root:
        folders = [pathlib.Path(root, f"p{index}") for index in range(len(texts))]
        for folder, text in zip(folders, texts):
            write(folder, text)
        # In the open world a file's facts do not depend on the others, so one process takes them all.
        facts = {command: analyze.reports_below(command, root) for command in ("constprop", "check")}
        for folder in folders:
            calls = {"calls": analyze.reports_below("calls", folder)}
            closed = [{f"{name}, closed": analyze.closed(name, folder)} for name in ("constprop", "calls")]
            project = Project(folder, facts | closed[0], calls | closed[1])
            counts["runs to the end"] += sum(run(project, seed) for seed in range(ROUNDS))
            yield project.faults(counts)


def planted(text):
    """How many claims of each kind are contradicted, if every field is 1 and no call has a callee."""
    with tempfile.TemporaryDirectory() as folder:
        folder = pathlib.Path(folder)
        write(folder, text)
        reports = analyze.reports_below("calls", folder)
        for path, report in reports.items():
            source = pathlib.Path(path).read_bytes()
            reads = (node for node in ast.walk(ast.parse(source)) if isinstance(node, (ast.Attribute, ast.Subscript)))
            spans = (zip(("line", "column", "end_line", "end_column"), Lines(source).span(read)) for read in reads)
            report["fields"] = [{"span": dict(span), "value": 1} for span in spans]
            for call in (call for function in report["functions"] for call in function["calls"]):
                call.update(complete=True, callees=[], elsewhere=[])
        project = Project(folder, {"forged": reports}, {"forged": reports})
        run(project, 0)
        return collections.Counter(kind for kind, _ in project.faults(collections.Counter()))


def show_smallest(text, kind):
    """Drops lines, each with the block that it opens, while a fault of this kind stays."""

    def fault(lines):
        text = "\n".join(lines) + "\n"
        try:
            for file in text.split("--- ")[1:]:
                compile(file.partition("\n")[2], "", "exec")
        except SyntaxError:
            return None
        [faults] = try_all([text], collections.Counter())
        return dict(faults).get(kind)

    def depth(line):
        return len(line) - len(line.lstrip())

    lines = text.splitlines()
    for start in [*reversed(range(len(lines)))] * 2:
        if start < len(lines) and not lines[start].startswith("--- "):
            end = start + 1
            while end < len(lines) and (
                depth(lines[end]) > depth(lines[start])
                or lines[end].startswith(tuple(" " * depth(lines[start]) + it for it in ("else", "except", "finally")))
            ):
                end += 1
            if fault(lines[:start] + lines[end:]):
                del lines[start:end]
    folder = tempfile.mkdtemp()
    write(pathlib.Path(folder), "\n".join(lines) + "\n")
    print(*lines, fault(lines), f"kept in {folder}", sep="\n")


def program(part, seed):
    layouts = ["!projects", "!globals"] if part == "projects" else [["!function"], ["!module", "!globals"]][seed % 2]
    return GRAMMAR.program(layouts, seed)


def main():
    warnings.simplefilter("ignore")
    sys.unraisablehook = lambda ignored: None
    part, first, count = sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
    seeds, counts, faulty = range(first, first + count), collections.Counter(), []
    for start in range(0, count, BATCH):
        texts = {seed: program(part, seed) for seed in seeds[start : start + BATCH]}
        for seed, faults in zip(texts, list(try_all(list(texts.values()), counts))):
            if faults:
                print(f"{part}: seed {seed}: {faults[0][1]}", flush=True)
                if not faulty:
                    show_smallest(texts[seed], faults[0][0])
                faulty.append(seed)
    print(f"{part}: {count} programs, each run {ROUNDS} times; {counts.pop('runs to the end')} runs come to their end")
    print(f"{part}: claims borne out: {analyze.listed(counts)}")
    noticed = sum((planted(program(part, seed)) for seed in seeds[:FORGED]), collections.Counter())
    print(f"{part}: planted claims that are contradicted: {analyze.listed(noticed)}")
    if faulty:
        sys.exit(f"{len(faulty)} programs have faults: {faulty}")
    if len(noticed) < 2:
        sys.exit("some kind of false claim goes unnoticed")


main()
