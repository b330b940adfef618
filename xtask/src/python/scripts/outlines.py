"""Follows a traced run through the outline of its function."""

import collections
import re

from tracing import ENDED, RAISED

# A run can pass these without a step: a `for` reads its iterable only at first, a pattern may fail
# before it looks at a name, and the test of an `assert` may be a constant.
PASSABLE = {"For", "ForLiteral", "ForRange", "Case", "Assert"}
# Nor need it come to a name after one of these, as in `1 > 2 > x`.
SHORT_CIRCUIT = re.compile(rb"\b(and|or)\b|[<>].*[<>]")


def bounds(item):
    span = item["span"]
    return (span["line"], span["column"]), (span["end_line"], span["end_column"])


class Outline:
    """An outline as an automaton. `steps` has the steps of each node of the function's exact graph."""

    def __init__(self, function, steps, text):
        self.text = text
        self.exit, self.edges, self.runs = function["exit"], function["edges"], []
        self.nodes, self.steps = function["nodes"], {step for own in steps for step in own}
        self.outgoing, self.known = collections.defaultdict(list), {}
        for edge in self.edges:
            self.outgoing[edge["from"]].append(edge)

    def steps_in(self, index):
        if index not in self.known:
            start, end = bounds(self.nodes[index])
            self.known[index] = {step for step in self.steps if start <= step[1:] < end}
        return self.known[index] if 0 < index < self.exit else set()

    def is_passable(self, index):
        if not self.steps_in(index) or self.nodes[index]["construct"] in PASSABLE:
            return True
        line, column = min(step[1:] for step in self.steps_in(index))
        return SHORT_CIRCUIT.search(self.text[line - 1][:column])

    def written_edges(self):
        return [{id(edge)} for edge in self.edges if not edge.get("possible")]

    def strays_at(self, run, removed=()):
        """The first step of `run` that no path takes. A path passes no statement that has steps."""
        states, has_raised = {0}, False
        for step in run:
            if step == RAISED:
                has_raised = True
            # A default of a parameter is stored before the first statement.
            elif step == ENDED or step[1:] >= bounds(self.nodes[min(1, self.exit)])[0]:
                states, has_raised = set(self.after(states, step, has_raised, removed)), False
                if not states:
                    return step
        return None

    def after(self, states, step, has_raised, removed):
        yield from (node for node in states if step in self.steps_in(node))
        waiting, seen = list(states), set()
        while waiting:
            for edge in self.outgoing[waiting.pop()]:
                # A context manager may swallow an exception that was written.
                is_open = id(edge) not in removed and (has_raised or not edge.get("possible"))
                if is_open and (node := edge["to"]) not in seen:
                    seen.add(node)
                    if step in self.steps_in(node) or (node == self.exit and step == ENDED):
                        yield node
                    if self.is_passable(node):
                        waiting.append(node)
