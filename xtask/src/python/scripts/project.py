"""Runs the files of a folder with probes and under a profile, and holds reports against what is seen."""

import contextlib
import gc
import importlib.machinery
import sys

from callees import CallGraph, File, Profile, mark_decorators
from probes import Probes, claims_of


class Project:
    """`facts` and `calls` have the reports by path for each command, under a name for that command."""

    def __init__(self, folder, facts, calls):
        self.folder, self.paths = folder, sorted(folder.rglob("*.py"))
        self.probes, self.profile, self.codes = Probes(), Profile(self.paths), {}
        self.claims = {
            (command, path): claims_of(reports[str(path)]) for command, reports in facts.items() for path in self.paths
        }
        for path in self.paths:
            tree = self.probes.tree(path, set().union(*(self.claims[command, path] for command in facts)))
            self.codes[str(path)] = compile(mark_decorators(tree), str(path), "exec")
        self.files = {path: File(path) for path in self.codes}
        self.graphs = {
            command: CallGraph({path: reports[path] for path in self.codes}, self.files)
            for command, reports in calls.items()
        }

    @contextlib.contextmanager
    def running(self, on_event=None):
        """Inside this, imports find the probed files. They are forgotten at its end."""
        codes, folder, modules = self.codes, str(self.folder), set(sys.modules)

        class Loader(importlib.machinery.SourceFileLoader):
            def get_code(self, name):
                return codes[self.path]

        def find(path):
            if not path.startswith(folder):
                raise ImportError
            return importlib.machinery.FileFinder(path, (Loader, [".py"]))

        sys.path_hooks.insert(0, find)
        sys.path.insert(0, folder)
        # A collection would run finalizers and callbacks above whichever call is under way.
        gc.disable()
        self.probes.is_on = True
        sys.setprofile(on_event or self.profile.on_event)
        try:
            yield
        finally:
            sys.setprofile(None)
            self.probes.is_on = False
            gc.enable()
            sys.path_hooks.remove(find)
            sys.path.remove(folder)
            for name in set(sys.modules) - modules:
                del sys.modules[name]
            for path in [path for path in sys.path_importer_cache if path.startswith(folder)]:
                del sys.path_importer_cache[path]

    def faults(self, counts):
        """The kind and the text of each claim that the runs contradict. It counts those that hold."""
        calls = list(self.profile.calls())
        judged = [(command, self.probes.judge(path, claims, counts)) for (command, path), claims in self.claims.items()]
        judged += [(command, graph.judge(calls, counts)) for command, graph in self.graphs.items()]
        prefix = f"{self.folder}/"
        return [(kind, f"{text.replace(prefix, '')} ({command})") for command, found in judged for kind, text in found]
