//! `uninitialized-read`: reads that no assignment, parameter or builtin can reach.

use rustc_hash::FxHashSet;
use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Edge, Effect, Operand};
use semflow_framework::lattice::{SharedSet, Variables};
use semflow_framework::names::{Usage, VariableId};
use semflow_framework::pass::Report;
use semflow_framework::solver::{Analysis, Point, watch};
use semflow_framework::tree::SyntaxId;

use super::UNINITIALIZED_READ;
use super::paths::Paths;
use super::survey::starts_assigned;

/// Which of the function's own variables some path has assigned.
struct Assigned<'p, 'a>(&'p Paths<'a>);

impl<'a> Analysis for Assigned<'_, 'a> {
    /// Those that it has assigned itself, those that a call can have, and those that a function
    /// has been made with. A call assigns only one of the last.
    type State = (SharedSet<VariableId>, Variables<'a, bool>, SharedSet<VariableId>);
    const NAME: &'static str = "uninitialized-read";

    fn boundary(&self) -> Self::State {
        let (cfg, mut captured) = (self.0.cfg, SharedSet::default());
        for variable in
            cfg.captures_at_entry().into_iter().filter(|&variable| is_shared(self.0, variable))
        {
            captured.set(variable, true);
        }
        (SharedSet::default(), Variables::for_call_writes(cfg, false), captured)
    }

    #[inline(always)]
    fn effect(&self, (here, by_call, captured): &mut Self::State, effect: Effect) {
        match effect.action {
            Action::Write { variable, is_default, .. } => {
                here.set(variable, !is_default);
                by_call.set(variable, false);
            }
            Action::Call { .. } => by_call.set_touched(self.0.cfg.call(effect), true),
            _ if matches!(effect.operands(), [Operand::Syntax(_), ..]) => {
                let shared =
                    self.0.cfg.captures(effect).filter(|&variable| is_shared(self.0, variable));
                shared.for_each(|variable| captured.set(variable, true));
            }
            _ => {}
        }
    }

    #[inline]
    fn goes_on(&self, _: &Self::State, effect: Effect) -> bool {
        self.0.endless_calls.is_empty() || self.0.cfg.call(effect).can_return()
    }

    fn edge(&self, _: &mut Self::State, edge: Edge) -> bool {
        !self.0.is_ruled_out(edge)
    }

    fn top(&self) -> Option<Self::State> {
        Some((
            SharedSet::filled(true),
            Variables::for_call_writes(self.0.cfg, true),
            SharedSet::filled(true),
        ))
    }
}

fn is_shared(paths: &Paths, variable: VariableId) -> bool {
    paths.cfg.program().names().calls_may_write(paths.cfg.function_id(), variable)
}

/// Gives the names at those reads, even if the rule is off.
pub(super) fn check(paths: &Paths, report: &mut Report) -> Result<FxHashSet<SyntaxId>, Diagnostic> {
    let cfg = paths.cfg;
    let (tree, names) = (cfg.program().tree(), cfg.program().names());
    let (mut assigned, mut unassigned) = (Vec::new(), Vec::new());
    watch(
        cfg,
        &Assigned(paths),
        #[inline(always)]
        |point, (here, by_call, captured)| {
            if let Point::Effect(effect) = point
                && let Action::Read { name, variable: id, .. } = effect.action
                && let variable = names.variable(id)
                && !starts_assigned(variable)
            {
                // Another function's variable can have been assigned from anywhere.
                let is_assigned = match variable.owner == cfg.function_id() {
                    true => *here.get(id) || (*by_call.get(id) && *captured.get(id)),
                    false => variable.assignments > 0,
                };
                if is_assigned {
                    assigned.push(name);
                } else if paths.enters(effect.origin)
                    && names.usage(name).is_some_and(Usage::is_read)
                {
                    unassigned.push(name);
                }
            }
        },
    )?;
    if unassigned.is_empty() {
        return Ok(FxHashSet::default());
    }

    // A name can be read several times, as in a loop or a `finally`. None of them may find a value.
    let mut unassigned: FxHashSet<_> = unassigned.into_iter().collect();
    assigned.iter().for_each(|name| _ = unassigned.remove(name));
    let is_wanted = report.wants(UNINITIALIZED_READ);
    for &name in unassigned.iter().filter(|_| is_wanted) {
        let span = tree.span(name);
        let finding = Diagnostic::at(
            span,
            format!("`{}` is read before anything is assigned to it", tree.name(name)),
        )
        .with_label(span, "read here");
        let finding =
            match names.resolve(name).and_then(|variable| names.variable(variable).introduced_by) {
                Some(first) if names.usage(first) == Some(Usage::Declare) => {
                    finding.with_label(tree.span(first), "declared here, with no value")
                }
                Some(first) if first == name => finding,
                Some(first) => {
                    finding.with_label(tree.span(first), "this assignment does not reach it")
                }
                None => finding.with_help("nothing in the file assigns it; is it spelled right?"),
            };
        report.finding(UNINITIALIZED_READ, name, finding);
    }
    Ok(unassigned)
}
