//! Keeps the paths through `a and b` apart until its value has been tested.
//!
//! Otherwise they meet first, and after `if a and b`, a path on which `a` was false enters the body.

use rustc_hash::FxHashMap;
use semflow_framework::abstraction::Tracker;
use semflow_framework::cfg::{Action, Cfg, Edge, Effect, EffectId, Operand, Temp};
use semflow_framework::signature::Operator;
use semflow_framework::{Constant, limits};

/// `cfg` with those paths apart, unless that is too large.
pub(super) fn split<'p>(cfg: &Cfg<'p>) -> Option<Cfg<'p>> {
    let tests = cfg.all_effects().filter_map(|effect| match effect.action {
        Action::Compute(pure) if let &[Operand::Temp(tested)] = pure.args => {
            let is_negated = pure.primitive.is(Operator::Not);
            (is_negated || pure.primitive.is(Operator::Truth))
                .then_some((pure.result, (tested, is_negated)))
        }
        _ => None,
    });
    cfg.unfold(
        &ShortCircuits { cfg, tests: tests.collect() },
        limits::path_nodes(cfg.nodes().len()),
    )
}

struct ShortCircuits<'a> {
    cfg: &'a Cfg<'a>,
    /// By the result of a test for truth or a negation: its operand, and whether it negates.
    tests: FxHashMap<Temp, (Temp, bool)>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Memory {
    /// A temporary, and whether it counts as true.
    known: Option<(Temp, bool)>,
    /// The copy that the path has come by.
    copy: Option<EffectId>,
}

impl ShortCircuits<'_> {
    /// The temporary whose truth decides that of `temp`, and whether the two are opposite.
    fn base(&self, mut temp: Temp) -> (Temp, bool) {
        let mut is_opposite = false;
        // An operand is older than its result.
        while let Some(&(tested, is_negated)) = self.tests.get(&temp).filter(|entry| entry.0 < temp)
        {
            (temp, is_opposite) = (tested, is_opposite != is_negated);
        }
        (temp, is_opposite)
    }
}

impl Tracker for ShortCircuits<'_> {
    type Memory = Memory;

    fn effect(&self, memory: &mut Memory, effect: Effect) {
        match effect.action {
            Action::Copy { value, result, .. } => {
                let truth = match value {
                    Operand::Constant(constant) => Some(self.cfg.program().is_truthy(constant)),
                    &Operand::Temp(temp) => {
                        let (base, is_opposite) = self.base(temp);
                        memory
                            .known
                            .filter(|known| known.0 == base)
                            .map(|known| known.1 != is_opposite)
                    }
                    _ => None,
                };
                *memory =
                    Memory { known: truth.map(|truth| (result, truth)), copy: Some(effect.id) };
            }
            Action::Compute(pure) if self.tests.contains_key(&pure.result) => {}
            // What a test may run unseen changes no temporary.
            Action::Call { args: [], .. } => {}
            _ => *memory = Memory::default(),
        }
    }

    fn edge(&self, memory: &mut Memory, edge: Edge) -> bool {
        let Some(guard) = edge.guard else { return true };
        let (&Operand::Temp(temp), &Constant::Bool(way)) = (&guard.value, &guard.expected) else {
            return true;
        };
        let (base, is_opposite) = self.base(temp);
        let known = Some((base, way != is_opposite));
        let opposite = Some((base, way == is_opposite));
        std::mem::replace(memory, Memory { known, copy: None }).known != opposite
    }
}
