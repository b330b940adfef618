"""Compiles a copy of a file that has a *probe* around each expression of which something is claimed.

A probe sees a value and hands it on. `analyze` reads the plain file, so nothing escapes through one.
"""

import ast
import builtins
import itertools

# No folded string is this long.
LONGEST_TEXT = 1 << 20
NO_VALUE = "no value"
# A finalizer may run a probe of an earlier program, so no number is used twice.
NUMBERS = itertools.count()


def shown(value):
    if type(value) is str and len(value) > LONGEST_TEXT:
        return "a long str"
    if type(value) is int and value.bit_length() > 64:
        return "a long int"
    return repr(value) if type(value) in (int, bool, float, str, type(None)) else f"a {type(value).__name__}"


def span_of(item):
    span = item["span"]
    return span["line"], span["column"], span["end_line"], span["end_column"]


def field_claims(report):
    return {(span_of(field), "constant field", repr(field["value"])) for field in report.get("fields", [])}


def claims_of(report):
    """The claims of `constprop` or `check`: a span, a kind, and the only value that it may give."""
    claims = field_claims(report)
    for fact in report.get("facts", []):
        if fact["state"] in ("constant", "unreachable"):
            claims.add((span_of(fact), fact["state"], repr(fact["value"]) if "value" in fact else NO_VALUE))
    for finding in report.get("findings", []):
        # The span is the operand at fault, or an operation that gives no value at all.
        if finding["rule"] == "nil-access":
            claims.add((span_of(finding), "nil-access", "None"))
    return claims


class Lines:
    """Turns CPython's columns, which count bytes from 0, into ours."""

    def __init__(self, source):
        self.lines = source.splitlines()

    def place(self, line, offset):
        return line, len(self.lines[line - 1][:offset].decode(errors="replace")) + 1

    def span(self, node):
        return *self.place(node.lineno, node.col_offset), *self.place(node.end_lineno, node.end_col_offset)


class Updated:
    """Stands for `p` in `p.x += 1`, so that the old value is seen and yet read only once."""

    def __init__(self, subject, see):
        object.__setattr__(self, "parts", (subject, see))

    def __getattribute__(self, name):
        subject, see = object.__getattribute__(self, "parts")
        return see(getattr(subject, name))

    def __getitem__(self, key):
        subject, see = object.__getattribute__(self, "parts")
        return see(subject[key])

    def __setattr__(self, name, value):
        setattr(object.__getattribute__(self, "parts")[0], name, value)

    def __setitem__(self, key, value):
        object.__getattribute__(self, "parts")[0][key] = value


class Probes:
    """The probes of some files. Those of the latest instance are the ones that run."""

    def __init__(self):
        self.numbers, self.seen, self.is_on = {}, {}, True
        builtins.__probe__ = self.see
        builtins.__probe_update__ = lambda number, subject: Updated(subject, lambda old: self.see(number, old))

    def see(self, number, value):
        if self.is_on and number in self.seen and len(self.seen[number]) < 2:
            self.seen[number].add(shown(value))
        return value

    def tree(self, path, claims):
        source = path.read_bytes()
        return Inserter(self, str(path), Lines(source), {claim[0] for claim in claims}).visit(ast.parse(source))

    def judge(self, path, claims, counts):
        """Yields the kind and the text of each fault, and counts the claims that hold."""
        for span, kind, claimed in sorted(claims):
            number = self.numbers.get((str(path), span))
            if number is None:
                counts[f"{kind} with no probe"] += kind.startswith("constant")
            elif others := self.seen[number] - {claimed}:
                yield kind, f"{path}:{span[0]}:{span[1]}: {kind} {claimed}, but it was {min(others)}"
            else:
                counts[kind] += bool(self.seen[number])


class Inserter(ast.NodeTransformer):
    def __init__(self, probes, path, lines, spans):
        self.probes, self.path, self.lines, self.spans = probes, path, lines, spans

    def probed(self, name, node, argument):
        """A call of the builtin `name` with the number of `node`'s probe, if it needs one."""
        span = self.lines.span(node)
        if span not in self.spans:
            return argument
        number = self.probes.numbers[self.path, span] = next(NUMBERS)
        self.probes.seen[number] = set()
        callee, number = (ast.copy_location(it, node) for it in (ast.Name(name, ast.Load()), ast.Constant(number)))
        return ast.copy_location(ast.Call(callee, [number, argument], []), node)

    def visit_Name(self, node):
        self.generic_visit(node)
        return self.probed("__probe__", node, node) if isinstance(node.ctx, ast.Load) else node

    visit_Attribute = visit_Subscript = visit_Name

    def visit_AugAssign(self, node):
        target = self.generic_visit(node).target
        if not isinstance(target, ast.Name):
            target.value = self.probed("__probe_update__", target, target.value)
            return node
        read = ast.copy_location(ast.Name(target.id, ast.Load()), target)
        probe = self.probed("__probe__", target, read)
        return node if probe is read else [ast.copy_location(ast.Expr(probe), node), node]

    def visit_match_case(self, node):
        # A pattern can hold no call.
        pattern, node.pattern = node.pattern, None
        self.generic_visit(node).pattern = pattern
        return node
