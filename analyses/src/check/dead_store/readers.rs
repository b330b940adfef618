//! Where in a file each variable is read, which shows a function that only calls itself.

use semflow_framework::Span;
use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::{Action, Cfg, Effect, EffectId, Operand};
use semflow_framework::names::{FunctionId, Initial, VariableId};

use crate::liveness::read_by;

/// By variable: the least span that holds every function which reads it.
pub(in crate::check) struct Readers(Vec<Option<Span>>);

impl Readers {
    pub fn of(file: &CallGraph) -> Self {
        let mut spans = vec![None::<Span>; file.program().names().variable_count()];
        for cfg in file.graphs() {
            // The top level is inside no function, even one that is all there is in the file.
            let everywhere = Span { start: 0, end: u32::MAX };
            let own = if cfg.function_id() == FunctionId::MAIN {
                everywhere
            } else {
                cfg.function().span
            };
            let read = cfg.all_effects().filter_map(|effect| read_by(cfg, effect));
            for variable in read {
                let known = spans[variable.index()].get_or_insert(own);
                *known = Span { start: known.start.min(own.start), end: known.end.max(own.end) };
            }
        }
        Readers(spans)
    }

    /// Whether `write` is the one write of `variable`, and stores the one function that reads it.
    pub fn are_inside_its_value(&self, cfg: &Cfg, variable: VariableId, write: Effect) -> bool {
        let (names, own) = (cfg.program().names(), cfg.program().names().variable(variable));
        let holds = |made| {
            self.0[variable.index()].is_some_and(|all| names.function(made).span.contains(all))
        };
        own.assignments == 1
            && own.initial != Initial::External
            && !own.is_exposed
            && function_stored_by(cfg, write).is_some_and(holds)
            && is_only_use(cfg, write)
    }
}

/// The function that `write` stores, if that is made just before, with no write between.
pub(in crate::check) fn function_stored_by(cfg: &Cfg, write: Effect) -> Option<FunctionId> {
    let [Operand::Temp(value)] = write.operands() else { return None };
    let before = (0..write.id.index()).rev().map(|index| cfg.effect(EffectId::new(index)));
    let mut before = before.take(4).take_while(|own| !matches!(own.action, Action::Write { .. }));
    let maker = before.find(|effect| effect.result() == Some(*value))?;
    cfg.function_made_by(maker.operation().filter(|operation| operation.result == *value)?)
}

/// Whether the value of `write` goes nowhere else, as that of an assignment expression may.
fn is_only_use(cfg: &Cfg, write: Effect) -> bool {
    let signature = cfg.program().signature();
    cfg.program().tree().constructor(write.origin).is_some_and(|own| signature.is_statement(own))
}
