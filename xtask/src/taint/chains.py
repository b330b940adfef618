"""Passes a marked value through random chains of steps, and holds `taint` against real runs.

    chains.py ANALYZE SEED COUNT

The steps are in `python.steps` and `lua.steps`. Each starts with `== NAME`, and gives `OUT` the value of `IN`. Code
above a line `--` goes into a module `m#` that the step imports, and `#` is a number for the step. `{a|b}` is `a` in a
program, and `b` in the one step of its twin that drops the value. A step may run in a function of its own.
"""
import collections
import json
import os
import pathlib
import random
import re
import subprocess
import sys
import tempfile
import textwrap

Language = collections.namedtuple("Language", "name suffix interpreter library start end function")

LANGUAGES = [
    Language(
        "python", "py", sys.executable,
        "def receive(): return 'MARK'\ndef query(text): print('arrived' if 'MARK' in str(text).upper() else 'lost')\n",
        "import functools, itertools, wire\nv0 = wire.receive()\n", "wire.query(v{})\n",
        "def step#(IN):\n{}\n    return OUT\nOUT = step#(IN)\n",
    ),
    Language(
        "lua", "lua", "lua5.4",
        "return {receive = function() return 'MARK' end,\n"
        "  query = function(text) print(tostring(text):upper():find('MARK') and 'arrived' or 'lost') end}\n",
        "local wire = require('wire')\nlocal v0 = wire.receive()\n", "wire.query(v{})\n",
        "local function step#(IN)\n{}\n    return OUT\nend\nlocal OUT = step#(IN)\n",
    ),
]


def read_steps(language):
    text = (pathlib.Path(__file__).parent / f"{language.name}.steps").read_text()
    return dict(step.strip().split("\n", 1) for step in re.split(r"^== ", text, flags=re.M)[1:])


def write(language, steps, chain, dropping, folder):
    """`chain` has the name of each step, and whether it runs in a function."""
    main = language.start
    for number, (name, is_wrapped) in enumerate(chain):
        text = re.sub(r"\{([^{}|]*)\|([^{}|]*)\}", r"\2" if number == dropping else r"\1", steps[name])
        module, _, code = text.rpartition("\n--\n")
        code = language.function.format(textwrap.indent(code, "    ")) if is_wrapped else code + "\n"
        code = re.sub(r"\bOUT\b", f"v{number + 1}", re.sub(r"\bIN\b", f"v{number}", code))
        main += code.replace("#", str(number))
        if module:
            (folder / f"m{number}.{language.suffix}").write_text(module.replace("#", str(number)) + "\n")
    (folder / f"main.{language.suffix}").write_text(main + language.end.format(len(chain)))


def judge(analyze, language, steps, chain, dropping):
    """Whether the value arrives, and whether that is reported."""
    with tempfile.TemporaryDirectory() as root:
        folder = pathlib.Path(root, "project")
        folder.mkdir()
        pathlib.Path(root, f"wire.{language.suffix}").write_text(language.library)
        write(language, steps, chain, dropping, folder)
        paths = {"PYTHONPATH": root, "PYTHONDONTWRITEBYTECODE": "1", "LUA_PATH": f"./?.lua;{root}/?.lua"}
        run = subprocess.run([language.interpreter, f"main.{language.suffix}"], cwd=folder, env=os.environ | paths,
                             capture_output=True, text=True, check=False)
        if run.stdout not in ("arrived\n", "lost\n"):
            sys.exit(f"{chain} fails:\n{run.stderr}")
        command = [analyze, "--no-config", "taint", "--sources=wire.receive", "--sinks=wire.query", "--format=json", "."]
        report = json.loads(subprocess.run(command, cwd=folder, capture_output=True, check=False).stdout)
        return run.stdout == "arrived\n", any(file["findings"] for file in report["files"])


def measure(analyze, language, seeds):
    steps, counts = read_steps(language), collections.Counter()
    for seed in seeds:
        draw = random.Random(seed)
        chain = [(draw.choice(list(steps)), draw.random() < 0.5) for _ in range(draw.randint(2, 5))]
        for dropping in None, draw.randrange(len(chain)):
            arrives, is_reported = judge(analyze, language, steps, chain, dropping)
            counts[arrives, is_reported] += 1
            if arrives != is_reported:
                names = " ".join(name + "!" * (number == dropping) for number, (name, _) in enumerate(chain))
                print(f"{language.name} {seed}: {'missed' if arrives else 'false'}: {names}")
    flows, twins = (counts[arrives, True] + counts[arrives, False] for arrives in (True, False))
    print(f"{language.name}: {len(steps)} kinds of step; {counts[True, True]} of {flows} flows are found, "
          f"and {counts[False, True]} of {twins} harmless twins are reported")
    return counts[True, True] >= 0.95 * flows and counts[False, True] <= 0.05 * twins


if __name__ == "__main__":
    first, count = map(int, sys.argv[2:])
    sys.exit(not all([measure(sys.argv[1], language, range(first, first + count)) for language in LANGUAGES]))
