//! The paths that a graph must have, and that this rule does not follow.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::Constant;
use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::{Action, Cfg, Edge, Effect, Operand, Temp};
use semflow_framework::names::VariableId;
use semflow_framework::signature::Operator;

use crate::check::dead_store::function_stored_by;

/// The variables whose one assignment stores a function that never returns. Other files may
/// replace it, so no fact rests on this.
#[derive(Default)]
pub(in crate::check) struct Stoppers(FxHashSet<VariableId>);

impl Stoppers {
    pub fn of(file: &CallGraph) -> Self {
        let names = file.program().names();
        let stopper = |(cfg, effect): (&Cfg, Effect)| match effect.action {
            Action::Write { variable, .. } if names.variable(variable).assignments == 1 => {
                (!file.can_return(function_stored_by(cfg, effect)?)).then_some(variable)
            }
            _ => None,
        };
        let effects =
            file.graphs().iter().flat_map(|cfg| cfg.all_effects().map(move |own| (cfg, own)));
        Stoppers(effects.filter_map(stopper).collect())
    }
}

/// It names effects by their results, which stay the same when paths are told apart.
pub(super) struct Doubts(FxHashMap<Temp, Doubt>);

#[derive(PartialEq)]
enum Doubt {
    /// It is taken not to be `true`.
    Unlikely,
    HoldsStopper,
}

impl Doubts {
    pub fn of(cfg: &Cfg, stoppers: &Stoppers) -> Self {
        let doubt = |effect: Effect| match effect.action {
            Action::Heap(own) if own.primitive.is(Operator::Unlikely) => {
                Some((own.result, Doubt::Unlikely))
            }
            Action::Read { variable, result, .. } if stoppers.0.contains(&variable) => {
                Some((result, Doubt::HoldsStopper))
            }
            _ => None,
        };
        Doubts(cfg.all_effects().filter_map(doubt).collect())
    }

    fn is(&self, operand: &Operand, doubt: Doubt) -> bool {
        matches!(operand, Operand::Temp(temp) if self.0.get(temp) == Some(&doubt))
    }

    pub fn stops_at(&self, effect: Effect) -> bool {
        matches!(effect.action, Action::Call { args: [callee, ..], .. } if self.is(callee, Doubt::HoldsStopper))
    }

    pub fn rule_out(&self, cfg: &Cfg, edge: Edge) -> bool {
        if let Some(guard) = edge.guard {
            return guard.expected == Constant::Bool(true)
                && self.is(&guard.value, Doubt::Unlikely);
        }
        // A read that can fail is reported itself, and what follows from its failure is not.
        let is_failed_read = |effect: Effect| {
            let primitive = effect.primitive.map(|id| cfg.program().signature().primitive(id));
            edge.origin == Some(effect.origin)
                && !matches!(effect.action, Action::Heap(_))
                && primitive.is_some_and(|own| own.is(Operator::Strict) && !own.exits.is_empty())
        };
        edge.result.is_some() && cfg.effects(edge.from).next_back().is_some_and(is_failed_read)
    }
}
