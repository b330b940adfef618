"""Records what CPython 3.11 does, instruction by instruction.

A *step* is a read or a write of a name, given by its kind and its place in the source. A *run* is
the steps of one frame, among `RAISED` wherever an exception was raised, and then `ENDED`. `IMPLICIT`
stands before each `RAISED` that no `raise` or `assert` in that frame accounts for.
"""

import collections
import dis
import sys

import probes

RAISED, IMPLICIT, ENDED = "raised", "implicit", "ended"
READS = {"LOAD_FAST", "LOAD_DEREF", "LOAD_CLASSDEREF", "LOAD_GLOBAL", "LOAD_NAME"}
READS |= {"DELETE_FAST", "DELETE_DEREF", "DELETE_GLOBAL", "DELETE_NAME"}
WRITES = {"STORE_FAST", "STORE_DEREF", "STORE_GLOBAL", "STORE_NAME"}
# The code that passes an exception on takes the line of the block before it, even a dead one.
CLEANUP = {"COPY", "POP_EXCEPT", "RERAISE"}
# These have frames in 3.11, yet belong to the graph of their function.
INLINE = {"<listcomp>", "<setcomp>", "<dictcomp>"}
# Some tests loop or recur a million times, which shows nothing new.
LONGEST_RUN, MOST_FRAMES = 2000, 200
UNBOUND = object()


class Tracer:
    """Traces the frames of one file. `watched` are the reads whose values are wanted.

    A trace does not show the value of a field, so each of the claims in `fields` gets a probe.
    """

    def __init__(self, path, watched, fields):
        self.path, self.watched = str(path), watched
        self.text = path.read_bytes().split(b"\n")
        self.probes = probes.Probes()
        self.code = compile(self.probes.tree(path, fields), self.path, "exec")
        self.decoded, self.recorders = {}, []
        self.lines, self.frames = set(), collections.Counter()
        # Pairs of a read and the `repr` of its value, or None if it has none.
        self.values = set()
        # The writes whose value was read in the same frame.
        self.used = set()

    def start(self):
        sys.settrace(self.on_call)

    def runs(self):
        return {tuple(own.steps) for own in self.recorders}

    def compiled_steps(self):
        """Every step that has an instruction."""
        steps, waiting = set(), [self.code]
        while waiting:
            code = waiting.pop()
            steps.update(own[1] for own in self.instructions(code).values())
            waiting.extend(own for own in code.co_consts if hasattr(own, "co_code"))
        return steps

    def instructions(self, code):
        """By offset: the operation, its step if it is one, and its argument."""
        key = id(code)
        if key not in self.decoded:
            found, offsets, listed = {}, [], list(dis.get_instructions(code))
            # A handler ends with `name = None; del name`, at the place of whatever came before.
            real = [own for own in listed if own.opname != "EXTENDED_ARG"]
            implicit = {
                own.offset
                for store, delete in zip(real, real[1:])
                if store.opname in WRITES and delete.opname.startswith("DELETE")
                if store.positions == delete.positions
                for own in (store, delete)
            }
            for own in listed:
                # The tracer sees a long instruction at its first prefix.
                offsets.append(own.offset)
                if own.opname != "EXTENDED_ARG":
                    step = None if own.offset in implicit else self.step(own)
                    found.update(dict.fromkeys(offsets, (own.opname, step, own.argval)))
                    offsets = []
            self.decoded[key] = code, found
        return self.decoded[key][1]

    def step(self, instruction):
        kind = "read" if instruction.opname in READS else "write" if instruction.opname in WRITES else None
        line, end_line, start, end = instruction.positions
        if kind and line and line == end_line and start is not None:
            text = self.text[line - 1]
            spelled = text[start:end].decode(errors="replace")
            if spelled.isidentifier() and instruction.argval.endswith(spelled):
                return kind, line, len(text[:start].decode()) + 1
        return None

    def on_call(self, frame, event, argument):
        if frame.f_code.co_filename != self.path:
            return None
        frame.f_trace_opcodes = True
        if isinstance(frame.f_trace, Recorder):
            return frame.f_trace
        if frame.f_code.co_name in INLINE:
            outer = frame.f_back.f_trace
            return Recorder(self, frame, outer.steps) if isinstance(outer, Recorder) else None
        self.frames[id(frame.f_code)] += 1
        if self.frames[id(frame.f_code)] > MOST_FRAMES:
            return None
        self.recorders.append(Recorder(self, frame, []))
        return self.recorders[-1]


class Recorder:
    """The trace function of one frame."""

    def __init__(self, tracer, frame, steps):
        self.tracer, self.steps = tracer, steps
        self.instructions = tracer.instructions(frame.f_code)
        self.is_inline = frame.f_code.co_name in INLINE
        self.is_waiting = False
        self.last_writes = {}

    def note(self, step):
        if len(self.steps) < LONGEST_RUN:
            self.steps.append(step)

    def __call__(self, frame, event, argument):
        if len(self.steps) >= LONGEST_RUN:
            frame.f_trace_opcodes = frame.f_trace_lines = False
        elif event == "opcode":
            self.on_instruction(frame, *self.instructions[frame.f_lasti])
        elif event == "line" and self.instructions[frame.f_lasti][0] not in CLEANUP:
            self.tracer.lines.add(frame.f_lineno)
        elif event == "exception":
            self.is_waiting = False
            # After a call, the frame may stand at a cache, which is no instruction.
            if self.instructions.get(frame.f_lasti, [None])[0] not in ("RAISE_VARARGS", "RERAISE"):
                self.note(IMPLICIT)
            self.note(RAISED)
        elif event == "return" and not self.is_waiting and not self.is_inline:
            self.note(ENDED)
        return self

    def on_instruction(self, frame, operation, step, name):
        self.is_waiting = operation == "YIELD_VALUE"
        # `except*` looks at what its handlers raised before it raises that again.
        if operation in ("RERAISE", "RAISE_VARARGS", "PREP_RERAISE_STAR"):
            self.note(RAISED)
        elif operation == "STORE_FAST":
            self.last_writes[name] = step
        elif operation == "LOAD_FAST":
            self.tracer.used.add(self.last_writes.get(name))
        if step:
            self.note(step)
            if step in self.tracer.watched:
                self.tracer.values.add((step, shown(frame.f_locals.get(name, UNBOUND))))


def shown(value):
    return None if value is UNBOUND else probes.shown(value)
