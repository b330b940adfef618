//! `maybe-unassigned`: on some path a variable has no value, and the read or its use then fails.
//!
//! This rule only suspects, so to stay quiet it assumes what a fact may not: a call that can assign
//! a variable does, a call that is given a variable checks it, and tests that are spelled alike
//! agree.

mod doubts;
mod needs;
mod repeated;
mod trail;

use doubts::Doubts;
pub(super) use doubts::Stoppers;
use needs::{Need, Needs};
use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::abstraction::{Abstraction, BooleanTracking};
use semflow_framework::cfg::{Action, Cfg, Edge, Effect, Expression, Operand};
use semflow_framework::lattice::Variables;
use semflow_framework::names::{Initial, VariableId};
use semflow_framework::pass::Report;
use semflow_framework::signature::Operator;
use semflow_framework::solver::{Analysis, Point, solve};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic};
use trail::Trails;

use super::{MAYBE_UNASSIGNED, short_circuits};

/// `never_assigned` are the reads that no path assigns, which are another rule's.
pub(super) fn check(
    cfg: &Cfg,
    never_assigned: &FxHashSet<SyntaxId>,
    stoppers: &Stoppers,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let (needs, doubts) = (Needs::of(cfg), Doubts::of(cfg, stoppers));
    let is_suspect = |effect: Effect, unassigned: &Variables<bool>| match effect.action {
        Action::Read { name, variable, result, .. } => {
            *unassigned.get(variable)
                && needs.of_read(result) == Some(Need::Value)
                && !never_assigned.contains(&name)
        }
        _ => false,
    };
    // Paths are told apart only where that can clear a suspect, as it is costly.
    let mut names = Vec::new();
    if needs.has_any() {
        solve(cfg, Unassigned { cfg, needs: &needs, doubts: &doubts })?.for_each_effect(
            |effect, unassigned| {
                if let (Action::Read { name, .. }, true) =
                    (effect.action, is_suspect(effect, unassigned))
                {
                    names.push(name);
                }
            },
        );
    }
    if names.is_empty() {
        return Ok(());
    }
    // This comes first: a split by operands can part a test from the read of its variable.
    let by_presets = split_first_rounds(cfg).unwrap_or_else(|| cfg.retain_edges(|_| true));
    let by_operands = short_circuits::split(&by_presets).unwrap_or(by_presets);
    let by_flags = BooleanTracking::default().refine(by_operands)?;
    let paths = repeated::split(&by_flags, &names).unwrap_or(by_flags);
    let (mut trails, mut suspects, mut node) =
        (Trails::new(&paths), FxHashMap::default(), paths.entry());
    solve(&paths, Unassigned { cfg: &paths, needs: &needs, doubts: &doubts })?.replay(
        |point, unassigned| match point {
            Point::Node(next) => node = next,
            Point::Edge(edge) => trails.note(edge, unassigned),
            Point::Effect(effect) if is_suspect(effect, unassigned) => {
                if let Action::Read { name, variable, .. } = effect.action {
                    suspects.entry(name).or_insert((variable, node));
                }
            }
            _ => {}
        },
    );
    let tree = cfg.program().tree();
    let mut suspects: Vec<_> = suspects.into_iter().collect();
    suspects.sort_unstable_by_key(|&(name, _)| (tree.span(name), name));
    for (name, (variable, node)) in suspects {
        let span = tree.span(name);
        let mut finding =
            Diagnostic::at(span, format!("on some path, `{}` has no value here", tree.name(name)));
        let steps = trails.leading_to(node, variable);
        for ((place, remark), number) in steps.iter().zip(1..) {
            finding = finding.with_label(*place, format!("{number}. {remark}"));
        }
        let finding =
            finding.with_label(span, format!("{}. this needs its value", steps.len() + 1));
        report.finding(MAYBE_UNASSIGNED, name, finding);
    }
    Ok(())
}

/// Tracks the variables that are set to a constant and tested as they are, as `more` is
/// before the first round of `while more`. Path graphs choose only those with several constants.
fn split_first_rounds<'p>(cfg: &Cfg<'p>) -> Option<Cfg<'p>> {
    const MOST_VARIABLES: usize = 8;
    let set_to_constant = |effect: Effect| match effect.action {
        Action::Write { variable, value: Operand::Constant(_), is_default: false, .. } => {
            Some(variable)
        }
        _ => None,
    };
    let mut preset: FxHashSet<_> = cfg.all_effects().filter_map(set_to_constant).collect();
    let tested = cfg.edges().filter_map(|edge| match cfg.condition(edge)?.subject {
        Expression::Variable(variable) => preset.take(&variable),
        _ => None,
    });
    let names: Vec<_> =
        tested.take(MOST_VARIABLES).map(|own| cfg.program().variable_name(own)).collect();
    (!names.is_empty())
        .then(|| BooleanTracking::new(names).refine(cfg.retain_edges(|_| true)).ok())?
}

/// The function's own variables that some path leaves with no value.
struct Unassigned<'a> {
    cfg: &'a Cfg<'a>,
    needs: &'a Needs,
    doubts: &'a Doubts,
}

impl<'a> Analysis for Unassigned<'a> {
    type State = Variables<'a, bool>;
    const NAME: &'static str = "maybe-unassigned";

    fn boundary(&self) -> Self::State {
        let mut unassigned = Variables::for_call_writes(self.cfg, false);
        for &id in &self.cfg.function().variables {
            let initial = &self.cfg.program().names().variable(id).initial;
            let starts_empty = matches!(initial, Initial::Unset | Initial::Default(_));
            unassigned.set(id, starts_empty && self.needs.is_needed(id));
        }
        unassigned
    }

    fn effect(&self, unassigned: &mut Self::State, effect: Effect) {
        match effect.action {
            Action::Write { variable, is_default, .. } => {
                unassigned.set(variable, is_default && self.needs.is_needed(variable))
            }
            // The run has failed here, or is taken to have been stopped by the callee.
            Action::Read { variable, result, .. } if self.needs.of_read(result).is_some() => {
                unassigned.set(variable, false)
            }
            Action::Call { .. } => unassigned.set_touched(self.cfg.call(effect), false),
            _ => {}
        }
    }

    fn goes_on(&self, _: &Self::State, effect: Effect) -> bool {
        self.cfg.call(effect).can_return() && !self.doubts.stops_at(effect)
    }

    fn edge(&self, unassigned: &mut Self::State, edge: Edge) -> bool {
        if self.doubts.rule_out(self.cfg, edge) {
            return false;
        }
        let Some(condition) = self.cfg.condition(edge) else { return true };
        let program = self.cfg.program();
        let disagrees = |value: Constant| program.is_truthy(&value) != condition.holds;
        for variable in super::constants::variables_in(&condition.subject) {
            let default = self.needs.default_of(variable).filter(|_| *unassigned.get(variable));
            let value = default
                .and_then(|default| value(self.cfg, &condition.subject, Some((variable, default))));
            // A default is not taken to equal what is not known.
            let is_equality = matches!(&condition.subject, Expression::Apply(own, _)
                if own.is(if condition.holds { Operator::Equal } else { Operator::NotEqual }));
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
            given.filter(|own| own.0 == *variable).map(|own| own.1.clone())
        }
        Expression::Apply(primitive, args) => {
            let args: Option<Vec<_>> = args.iter().map(|arg| value(cfg, arg, given)).collect();
            cfg.program().fold(primitive, &args?)
        }
        _ => None,
    }
}
