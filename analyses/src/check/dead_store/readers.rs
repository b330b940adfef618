//! Where in a file each variable is read, which shows a function that only calls itself.

use std::ops::Range;

use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::{Action, Cfg, Effect, EffectId, Operand};
use semflow_framework::names::{FunctionId, Initial, Names, VariableId};

use crate::liveness::read_by;

pub(in crate::check) struct Readers {
    /// By function: the numbers of itself and of all functions inside it.
    nests: Vec<Range<usize>>,
    /// By variable: the least range that holds the number of every function which reads it.
    readers: Vec<Option<Range<usize>>>,
}

impl Readers {
    pub fn of(file: &CallGraph) -> Self {
        let names = file.program().names();
        let (nests, mut readers) = (nests(names), vec![None; names.variable_count()]);
        for (cfg, nest) in file.graphs().iter().zip(&nests) {
            for variable in cfg.all_effects().filter_map(|effect| read_by(cfg, effect)) {
                let known = readers[variable.index()].get_or_insert(nest.start..nest.start + 1);
                *known = known.start.min(nest.start)..known.end.max(nest.start + 1);
            }
        }
        Readers { nests, readers }
    }

    /// Whether `write` is the one write of `variable`, and stores the one function that reads it.
    pub fn are_inside_its_value(&self, cfg: &Cfg, variable: VariableId, write: Effect) -> bool {
        let declared = cfg.program().names().variable(variable);
        let holds = |made: FunctionId| {
            let (nest, readers) = (&self.nests[made.index()], &self.readers[variable.index()]);
            readers.as_ref().is_some_and(|all| nest.start <= all.start && all.end <= nest.end)
        };
        declared.assignments == 1
            && declared.initial != Initial::External
            && !declared.is_exposed
            && function_stored_by(cfg, write).is_some_and(holds)
            && is_only_use(cfg, write)
    }
}

/// Numbers the functions so that those inside one follow it. Spans would not do: a function's
/// span may hold code that runs outside it, such as the defaults of its parameters.
fn nests(names: &Names) -> Vec<Range<usize>> {
    let parent = |index| names.function(FunctionId::new(index)).parent.map(FunctionId::index);
    let mut sizes = vec![1; names.functions().len()];
    for index in (0..sizes.len()).rev() {
        parent(index).into_iter().for_each(|parent| sizes[parent] += sizes[index]);
    }
    // A function has a greater id than its parent, whose range grows as it is given its children.
    let mut nests: Vec<Range<usize>> = Vec::with_capacity(sizes.len());
    for (index, size) in sizes.into_iter().enumerate() {
        let start = parent(index).map_or(0, |parent| {
            nests[parent].end += size;
            nests[parent].end - size
        });
        nests.push(start..start + 1);
    }
    nests
}

/// The function that `write` stores, if that is made just before, with no write between.
pub(super) fn function_stored_by(cfg: &Cfg, write: Effect) -> Option<FunctionId> {
    let [Operand::Temp(value)] = write.operands() else { return None };
    let before = (0..write.id.index()).rev().map(|index| cfg.effect(EffectId::new(index)));
    let mut before =
        before.take(4).take_while(|effect| !matches!(effect.action, Action::Write { .. }));
    let maker = before.find(|effect| effect.result() == Some(*value))?;
    cfg.function_made_by(maker.operation().filter(|operation| operation.result == *value)?)
}

/// Whether the value of `write` goes nowhere else, as that of an assignment expression may.
fn is_only_use(cfg: &Cfg, write: Effect) -> bool {
    let signature = cfg.program().signature();
    cfg.program()
        .tree()
        .constructor(write.origin)
        .is_some_and(|origin| signature.is_statement(origin))
}
