//! Finds the reads that some path leaves with no value, whatever its tests have to do with each other.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;
use semflow_framework::cfg::{Action, Cfg, Edge, Effect, Expression};
use semflow_framework::lattice::{SharedSet, Variables};
use semflow_framework::names::{Initial, VariableId};
use semflow_framework::signature::Operator;
use semflow_framework::solver::{Analysis, solve};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic};

use super::needs::Needs;
use crate::check::constants::variables_in;
use crate::check::suspicions::{Doubts, unshared};

pub(super) type Reads = BTreeMap<VariableId, BTreeSet<SyntaxId>>;

pub(super) fn reads_in_doubt(
    cfg: &Cfg,
    needs: &Needs,
    doubts: &Doubts,
) -> Result<Reads, Diagnostic> {
    let mut reads = Reads::new();
    if needs.has_any() {
        let unassigned = Unassigned { cfg, needs, doubts, unshared: unshared(cfg) };
        solve(cfg, unassigned)?.for_each_effect(|effect, (of_function, of_module)| {
            if let Action::Read { name, variable, .. } = effect.action
                && (*of_function.get(variable) || *of_module.get(variable))
                && needs.has(effect)
            {
                reads.entry(variable).or_default().insert(name);
            }
        });
    }
    Ok(reads)
}

/// The function's own variables that some path leaves with no value.
struct Unassigned<'a> {
    cfg: &'a Cfg<'a>,
    needs: &'a Needs,
    doubts: &'a Doubts,
    /// The variables of a module that its functions leave alone.
    unshared: FxHashSet<VariableId>,
}

impl<'a> Unassigned<'a> {
    fn set(
        &self,
        (of_function, of_module): &mut <Self as Analysis>::State,
        id: VariableId,
        is_empty: bool,
    ) {
        let is_in_doubt = is_empty && self.needs.is_needed(id);
        if self.unshared.contains(&id) {
            of_module.set(id, is_in_doubt)
        } else {
            of_function.set(id, is_in_doubt)
        }
    }
}

impl<'a> Analysis for Unassigned<'a> {
    /// A call may assign the first, and not the second.
    type State = (Variables<'a, bool>, SharedSet<VariableId>);
    const NAME: &'static str = "maybe-unassigned";

    fn boundary(&self) -> Self::State {
        let mut unassigned = (Variables::for_call_writes(self.cfg, false), SharedSet::default());
        for &id in &self.cfg.function().variables {
            let initial = &self.cfg.program().names().variable(id).initial;
            let starts_empty =
                matches!(initial, Initial::Unset | Initial::Default(_) | Initial::External);
            self.set(&mut unassigned, id, starts_empty);
        }
        unassigned
    }

    fn effect(&self, unassigned: &mut Self::State, effect: Effect) {
        match effect.action {
            Action::Write { variable, is_default, .. } => {
                self.set(unassigned, variable, is_default)
            }
            // The run has failed here, or is taken to have been stopped by the callee.
            Action::Read { variable, result, .. } if self.needs.of_read(result).is_some() => {
                self.set(unassigned, variable, false)
            }
            Action::Call { .. } => unassigned.0.set_touched(self.cfg.call(effect), false),
            Action::Heap(operation) if operation.primitive.is(Operator::ImportAll) => {
                unassigned.1 = SharedSet::default()
            }
            _ => {}
        }
    }

    fn goes_on(&self, _: &Self::State, effect: Effect) -> bool {
        !self.doubts.stops_at(effect)
    }

    fn edge(&self, (unassigned, _): &mut Self::State, edge: Edge) -> bool {
        if self.doubts.rule_out(self.cfg, edge) {
            return false;
        }
        let Some(condition) = self.cfg.condition(edge) else { return true };
        let program = self.cfg.program();
        let disagrees = |value: Constant| program.is_truthy(&value) != condition.holds;
        for variable in variables_in(&condition.subject) {
            let default = self.needs.default_of(variable).filter(|_| *unassigned.get(variable));
            let value = default
                .and_then(|default| value(self.cfg, &condition.subject, Some((variable, default))));
            // A default is not taken to equal what is not known.
            let is_equality = matches!(&condition.subject, Expression::Apply(primitive, _)
                if primitive.is(if condition.holds { Operator::Equal } else { Operator::NotEqual }));
            if default.is_some() && value.map_or(is_equality, disagrees) {
                unassigned.set(variable, false);
            }
        }
        !value(self.cfg, &condition.subject, None).is_some_and(disagrees)
    }
}

/// What `expression` comes to, if it holds nothing unknown but the variable that is `given`.
fn value(
    cfg: &Cfg,
    expression: &Expression,
    given: Option<(VariableId, &Constant)>,
) -> Option<Constant> {
    match expression {
        Expression::Constant(constant) => Some((*constant).clone()),
        Expression::Variable(variable) => {
            given.filter(|binding| binding.0 == *variable).map(|binding| binding.1.clone())
        }
        Expression::Apply(primitive, args) => {
            let args: Option<Vec<_>> = args.iter().map(|arg| value(cfg, arg, given)).collect();
            cfg.program().fold(primitive, &args?)
        }
        _ => None,
    }
}
