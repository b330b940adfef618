//! The files that are linked together, and the functions in them that a call runs.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use semflow_framework::calls::{CallGraph, FileId};
use semflow_framework::cfg::{Action, Cfg, Effect};
use semflow_framework::names::FunctionId;
use semflow_framework::signature::Operator;

/// All files of a project, or just one of them.
pub(super) struct Files<'a> {
    all: &'a [CallGraph<'a>],
    /// For the code of a generator or a class: which of those it is.
    kinds: OnceCell<FxHashMap<(FileId, FunctionId), Operator>>,
}

impl<'a> Files<'a> {
    pub fn new(all: &'a [CallGraph<'a>]) -> Self {
        Files { all, kinds: OnceCell::new() }
    }

    pub fn get(&self, file: FileId) -> Option<&'a CallGraph<'a>> {
        Some(&self.all[self.all.binary_search_by_key(&file, CallGraph::file).ok()?])
    }

    /// The known callees of `effect`, if that is a call which the programmer wrote and
    /// which gives what they give. A library's function may only call them back.
    pub fn callees<'c>(
        &'c self,
        cfg: &'c Cfg<'c>,
        effect: Effect,
    ) -> impl Iterator<Item = (&'a CallGraph<'a>, FunctionId)> + use<'a, 'c> {
        let is_written = matches!(effect.action, Action::Call { args: [_, ..], .. });
        let call =
            is_written.then(|| cfg.call(effect)).filter(|call| call.library().next().is_none());
        let callees = call.zip(cfg.file()).into_iter().flat_map(move |(call, file)| {
            let here = call.callees().iter().map(move |&callee| (file, callee));
            here.chain(call.elsewhere().iter().copied())
        });
        callees.filter_map(move |(file, callee)| Some((self.get(file)?, callee)))
    }

    /// Whether a call of `function` only makes a generator, which runs its code later.
    pub fn is_generator(&self, file: &CallGraph, function: FunctionId) -> bool {
        self.kind(file, function) == Some(Operator::Generator)
    }

    /// Whether `function` is written in the body of a class.
    pub fn is_method(&self, file: &CallGraph, function: FunctionId) -> bool {
        let parent = file.program().names().function(function).parent;
        parent.and_then(|parent| self.kind(file, parent)) == Some(Operator::Class)
    }

    fn kind(&self, file: &CallGraph, function: FunctionId) -> Option<Operator> {
        let in_file = |file: &'a CallGraph<'a>| {
            file.graphs().iter().flat_map(move |cfg| {
                cfg.all_effects().filter_map(|effect| effect.operation()).filter_map(
                    move |operation| {
                        let key = (file.file(), cfg.function_made_by(operation)?);
                        let mut kinds = [Operator::Generator, Operator::Class].into_iter();
                        Some((key, kinds.find(|&kind| operation.primitive.is(kind))?))
                    },
                )
            })
        };
        let kinds = self.kinds.get_or_init(|| self.all.iter().flat_map(in_file).collect());
        kinds.get(&(file.file(), function)).copied()
    }
}
