//! `uninitialized-read`: reads that no assignment, parameter or builtin can reach.

use rustc_hash::FxHashSet;
use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Cfg, Effect};
use semflow_framework::lattice::Variables;
use semflow_framework::names::{Initial, Usage, Variable};
use semflow_framework::pass::Report;
use semflow_framework::solver::{Analysis, solve};

use super::UNINITIALIZED_READ;
use super::unreachable::Reached;

fn starts_assigned(variable: &Variable) -> bool {
    !matches!(variable.initial, Initial::Unset | Initial::Default(_))
}

/// Which of the function's own variables some path has assigned.
struct Assigned<'a>(&'a Cfg<'a>);

impl<'a> Analysis for Assigned<'a> {
    type State = Variables<'a, bool>;

    const NAME: &'static str = "uninitialized-read";

    fn boundary(&self) -> Self::State {
        Variables::exposed_to_writes(self.0, false)
    }

    fn effect(&self, assigned: &mut Self::State, effect: Effect) {
        match effect.action {
            Action::Write { variable, is_default, .. } => assigned.set(variable, !is_default),
            Action::Call { .. } => assigned.set_exposed(true),
            _ => {}
        }
    }

    fn top(&self) -> Option<Self::State> {
        Some(Variables::exposed_to_writes(self.0, true))
    }
}

pub(super) fn check(cfg: &Cfg, reached: &Reached, report: &mut Report) -> Result<(), Diagnostic> {
    let (tree, names) = (cfg.program().tree(), cfg.program().names());
    let solution = solve(cfg, Assigned(cfg))?;
    let mut unassigned = Vec::new();
    let each_read = |visit: &mut dyn FnMut(_, _, bool)| {
        solution.for_each_effect(|effect, assigned| {
            if let Action::Read { name, variable: id, .. } = effect.action {
                let variable = names.variable(id);
                // Another function's variable can have been assigned from anywhere.
                let is_own = variable.owner == cfg.function_id();
                visit(
                    name,
                    effect.origin,
                    starts_assigned(variable)
                        || if is_own { *assigned.get(id) } else { variable.assignments > 0 },
                );
            }
        });
    };
    each_read(&mut |name, origin, is_assigned| {
        unassigned.extend((!is_assigned && reached.contains(origin)).then_some(name))
    });
    if unassigned.is_empty() {
        return Ok(());
    }

    // A name can have several reads, as in a `finally`. None of them may be reached.
    let mut unassigned: FxHashSet<_> = unassigned
        .into_iter()
        .filter(|&name| names.usage(name).is_some_and(Usage::is_read))
        .collect();
    each_read(&mut |name, _, is_assigned| {
        if is_assigned {
            unassigned.remove(&name);
        }
    });
    for name in unassigned {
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
                Some(first) => {
                    finding.with_label(tree.span(first), "this assignment does not reach it")
                }
                None => finding.with_help("nothing in the file assigns it; is it spelled right?"),
            };
        report.finding(UNINITIALIZED_READ, name, finding);
    }
    Ok(())
}
