"""Expands a `.grammar` file into a random program. `docs/development.md` gives the format."""

import collections
import itertools
import random
import re

# Below this many holes, each hole takes its first form.
DEEPEST = 7


class Grammar:
    def __init__(self, source):
        self.topics = collections.defaultdict(list)
        for line in source.splitlines():
            if line.startswith("["):
                forms = self.topics[line.strip("[]")]
            elif line.startswith("    "):
                forms[-1][2].append(line[4:])
            elif line and not line.startswith("#"):
                head, texts = line.split(":", 1)
                hole, _, weight = head.partition("*")
                forms += [(hole, int(weight or 1), text.strip().splitlines()) for text in texts.split(" | ")]

    def program(self, layouts, seed):
        """A program on the topics `!base` and `layouts`, and up to three whose names have no `!`."""
        choices, counter = random.Random(seed), itertools.count(1)
        optional = choices.sample([name for name in self.topics if name[0] != "!"], choices.randint(1, 3))
        forms = collections.defaultdict(list)
        for topic in "!base", *layouts, *optional:
            for hole, weight, lines in self.topics[topic]:
                forms[hole] += [lines] * weight

        def expand(hole, depth):
            if hole == "define":
                return "\n".join(fill(lines, depth) for lines in forms[hole])
            return fill(choices.choice(forms[hole]) if depth < DEEPEST else forms[hole][0], depth)

        def fill(lines, depth):
            number = str(next(counter))
            return "\n".join(fill_line(line.replace("?", number), depth) for line in lines)

        def fill_line(line, depth):
            line_break = "\n" + " " * (len(line) - len(line.lstrip()))
            return re.sub(r"\$([a-z]+)", lambda hole: expand(hole[1], depth + 1).replace("\n", line_break), line)

        return expand("program", 0) + "\n"
