//! The files that are linked together, and the functions in them that a call runs.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;
use semflow_framework::calls::{CallGraph, FileId};
use semflow_framework::cfg::{Action, Cfg, Effect};
use semflow_framework::names::FunctionId;
use semflow_framework::signature::Operator;

/// All files of a project, or just one of them.
pub(super) struct Files<'a> {
    all: &'a [CallGraph<'a>],
    generators: OnceCell<FxHashSet<(FileId, FunctionId)>>,
}

impl<'a> Files<'a> {
    pub fn new(all: &'a [CallGraph<'a>]) -> Self {
        Files { all, generators: OnceCell::new() }
    }

    pub fn get(&self, file: FileId) -> Option<&'a CallGraph<'a>> {
        Some(&self.all[self.all.binary_search_by_key(&file, CallGraph::file).ok()?])
    }

    /// The known callees of `effect` in `file`, if that is a call which the programmer wrote and
    /// which gives what they give. A library's function may only call them back.
    pub fn callees<'c>(
        &'c self,
        file: FileId,
        cfg: &'c Cfg<'c>,
        effect: Effect,
    ) -> impl Iterator<Item = (&'a CallGraph<'a>, FunctionId)> + use<'a, 'c> {
        let is_written = matches!(effect.action, Action::Call { args: [_, ..], .. });
        let call = is_written.then(|| cfg.call(effect)).filter(|own| own.library().next().is_none());
        let callees = call.into_iter().flat_map(move |call| {
            let here = call.callees().iter().map(move |&callee| (file, callee));
            here.chain(call.elsewhere().iter().copied())
        });
        callees.filter_map(move |(file, callee)| Some((self.get(file)?, callee)))
    }

    /// Whether a call of `function` only makes a generator, which runs its code later.
    pub fn is_generator(&self, file: &CallGraph, function: FunctionId) -> bool {
        let in_file = |file: &'a CallGraph<'a>| {
            file.graphs().iter().flat_map(move |cfg| {
                let operations = cfg.all_effects().filter_map(|effect| effect.operation());
                let making = operations.filter(|own| own.primitive.is(Operator::Generator));
                making.filter_map(move |own| Some((file.file(), cfg.function_made_by(own)?)))
            })
        };
        let generators = self.generators.get_or_init(|| self.all.iter().flat_map(in_file).collect());
        generators.contains(&(file.file(), function))
    }
}
