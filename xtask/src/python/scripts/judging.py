"""Holds the graphs, facts and findings of a file against its traced runs."""

import collections
import random
import sys

import analyze
from outlines import Outline
from probes import field_claims
from tracing import ENDED, IMPLICIT, RAISED, Tracer


def place(kind, item):
    return kind, item["span"]["line"], item["span"]["column"]


class Claims:
    """All that `analyze` says of some files."""

    def __init__(self, paths):
        self.graphs = analyze.reports("cfg --graph stmt", paths)
        self.outlines = analyze.reports("cfg --outline", paths)
        kinds = "stmt", "path"
        self.facts = [analyze.reports(f"constprop --graph {kind}", paths) for kind in kinds]
        self.findings = [analyze.reports(f"check --graph {kind}", paths) for kind in kinds]

    def of(self, path):
        facts = [own for reports in self.facts for own in reports[str(path)]["facts"]]
        findings = [own for reports in self.findings for own in reports[str(path)]["findings"]]
        fields = {claim for reports in self.facts for claim in field_claims(reports[str(path)])}
        return self.graphs[str(path)]["functions"], self.outlines[str(path)]["functions"], facts, fields, findings


class Graph:
    """A function as an automaton over steps. A state is a node, and how many of its steps are done."""

    def __init__(self, function, alphabet):
        self.entry, self.exit, self.edges = function["entry"], function["exit"], function["edges"]
        self.steps = [
            [step for own in node["effects"] if (step := named(own)) in alphabet] for node in function["nodes"]
        ]
        self.outgoing = collections.defaultdict(list)
        for edge in self.edges:
            self.outgoing[edge["from"]].append(edge)
        self.runs, self.known = [], {}

    def strays_at(self, run, removed=()):
        """The first step of `run` that no path takes. Only an exception may take an edge `raise`."""
        states, has_raised = frozenset([(self.entry, 0)]), False
        known = {} if removed else self.known
        for step in run:
            if step == RAISED:
                has_raised = True
                continue
            key = states, step, has_raised
            if key not in known:
                known[key] = frozenset(self.after(*key, removed))
            states, has_raised = known[key], False
            if not states:
                return step
        return None

    def branches(self):
        """Each edge of a branch or a jump, as a set to remove."""
        return [{id(edge)} for edge in self.edges if edge["label"] and edge["label"] != "raise"]

    def ways_to_handlers(self):
        """For each handler, and for the exit, the exception edges into it, if some run has raised.

        They go together, as a run cannot show which of the operations between two steps has raised.
        """
        by_target = collections.defaultdict(set)
        for edge in self.edges:
            if edge["label"] == "raise":
                by_target[edge["to"]].add(id(edge))
        return list(by_target.values()) if any(RAISED in run for run in self.runs) else []

    def after(self, states, step, has_raised, removed):
        waiting, seen = list(states), set(states)
        while waiting:
            node, done = waiting.pop()
            if done < len(self.steps[node]):
                if self.steps[node][done] == step:
                    yield node, done + 1
                continue
            if node == self.exit and step == ENDED:
                yield node, done
            for edge in self.outgoing[node]:
                is_open = id(edge) not in removed and (has_raised or edge["label"] != "raise")
                if is_open and (edge["to"], 0) not in seen:
                    seen.add((edge["to"], 0))
                    waiting.append((edge["to"], 0))


def named(effect):
    """The step of an effect that points at its name."""
    span, name = effect["span"], effect.get("variable")
    if name and span["line"] == span["end_line"] and span["end_column"] - span["column"] <= len(name):
        return place(effect["kind"], effect)
    return None


class Judge:
    def __init__(self):
        self.faults, self.graphs, self.outlines, self.counts = [], [], [], collections.Counter()

    def judge(self, path, claims, execute):
        """`execute` gets a tracer for `path`, starts it, and runs its code."""
        functions, outlines, facts, fields, findings = claims.of(path)
        constants = [(place("read", own), repr(own["value"])) for own in facts if own["state"] == "constant"]
        by_rule = collections.defaultdict(list)
        for finding in findings:
            by_rule[finding["rule"]].append(finding)
        constants += [(place("read", own), None) for own in by_rule["uninitialized-read"]]
        constants += [(place("read", own), "None") for own in by_rule["nil-access"] if own["message"][0] == "`"]
        tracer = Tracer(path, {step for step, _ in constants}, fields)
        try:
            execute(tracer)
        finally:
            sys.settrace(None)

        faults = list(self.strays(tracer, functions, outlines, facts))
        seen = collections.defaultdict(set)
        for step, value in tracer.values:
            seen[step].add(value)
        for step, claimed in set(constants):
            self.counts["reads of known values"] += bool(seen[step])
            faults += [f"{step} is {value}, not {claimed}" for value in seen[step] - {claimed, None}]
        ran = {step for run in tracer.runs() for step in run}
        dead = {place("read", own) for own in facts if own["state"] == "unreachable"}
        faults += [f"{step} is called unreachable" for step in dead & ran]
        dead_lines = {own["span"]["line"] for own in by_rule["unreachable-code"] if starts_line(tracer, own)}
        faults += [f"line {line} is called unreachable" for line in dead_lines & tracer.lines]
        stores = {place("write", own) for own in by_rule["dead-store"]}
        faults += [f"{step} is called a dead store" for step in stores & tracer.used]
        self.counts.update({"unreachable reads and lines": len(dead) + len(dead_lines)})
        self.counts.update({"dead stores": len(stores & ran), "lines": len(tracer.lines)})
        self.faults += [fault for _, fault in tracer.probes.judge(path, fields, self.counts)]
        self.faults += [f"{path}: {fault}" for fault in faults]

    def strays(self, tracer, functions, outlines, facts):
        effects = (own for function in functions for node in function["nodes"] for own in node["effects"])
        alphabet = {named(own) for own in effects} | {place("read", own) for own in facts}
        alphabet &= tracer.compiled_steps() - {None}
        graphs = [Graph(function, alphabet) for function in functions]
        owners = {step: graph for graph in graphs for steps in graph.steps for step in steps}
        outlines = {graph: Outline(own, graph.steps, tracer.text) for graph, own in zip(graphs, outlines)}
        pairs = set()
        for run in tracer.runs():
            run = [step for step in run if step in alphabet or step in (RAISED, IMPLICIT, ENDED)]
            plain = run[: run.index(IMPLICIT)] if IMPLICIT in run else run
            run = [step for step in run if step != IMPLICIT]
            first = next((step for step in run if step in alphabet), None)
            if first:
                graph = owners.get(first)
                stray = graph.strays_at(run) if graph else first
                if stray:
                    yield f"no path takes {stray}, in the run that starts at {first}"
                else:
                    graph.runs.append(run)
                    if stray := outlines[graph].strays_at(plain):
                        yield f"the outline has no way to {stray}, in the run that starts at {first}"
                    outlines[graph].runs.append(plain)
                    self.counts["runs with no implicit exception"] += len(plain) == len(run)
                pairs.update(zip(run, run[1:]))
        ran = [graph for graph in graphs if graph.runs]
        self.counts.update({"functions": len(ran), "distinct pairs of steps": len(pairs)})
        self.graphs += ran
        self.outlines += [outlines[graph] for graph in ran]

    def finish(self):
        """Prints the result, with how often the removal of an edge is noticed, and ends the script."""
        print(*sorted(set(self.faults)), sep="\n", end="\n" * bool(self.faults))
        print(", ".join(f"{count} {what}" for what, count in self.counts.items()) + f": {len(self.faults)} faults")
        is_blind = False
        for kind, graphs, choices in (
            ("a branch or a jump", self.graphs, Graph.branches),
            ("the edges to a handler", self.graphs, Graph.ways_to_handlers),
            ("an edge of an outline", self.outlines, Outline.written_edges),
        ):
            removals = [(graph, edges) for graph in graphs for edges in choices(graph)]
            removals = random.Random(1).sample(removals, min(500, len(removals)))
            noticed = sum(any(graph.strays_at(run, edges) for run in graph.runs) for graph, edges in removals)
            print(f"{noticed} of {len(removals)} removals of {kind} are noticed")
            is_blind |= noticed == 0
        sys.exit(bool(self.faults) or is_blind)


def starts_line(tracer, finding):
    return not tracer.text[finding["span"]["line"] - 1][: finding["span"]["column"] - 1].strip()
