//! `uninitialized-read`: reads that no assignment, parameter or builtin can reach.

use rustc_hash::FxHashSet;
use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Edge, Effect};
use semflow_framework::lattice::{SharedSet, Variables};
use semflow_framework::names::{Initial, Usage, Variable, VariableId};
use semflow_framework::pass::Report;
use semflow_framework::solver::{Analysis, solve};
use semflow_framework::tree::SyntaxId;

use super::UNINITIALIZED_READ;
use super::paths::Paths;

fn starts_assigned(variable: &Variable) -> bool {
    !matches!(variable.initial, Initial::Unset | Initial::Default(_))
}

/// Which of the function's own variables some path has assigned.
struct Assigned<'p, 'a>(&'p Paths<'a>);

impl<'a> Analysis for Assigned<'_, 'a> {
    /// Those that it has assigned itself, those that a call can have, and those that a function
    /// has been made with. A call assigns only one of the last.
    type State = (SharedSet<VariableId>, Variables<'a, bool>, SharedSet<VariableId>);
    const NAME: &'static str = "uninitialized-read";

    fn boundary(&self) -> Self::State {
        let (cfg, mut captured) = (self.0.cfg, SharedSet::default());
        for variable in cfg.captures_at_entry().into_iter().filter(|&own| is_shared(self.0, own)) {
            captured.set(variable, true);
        }
        (SharedSet::default(), Variables::for_call_writes(cfg, false), captured)
    }

    fn effect(&self, (here, by_call, captured): &mut Self::State, effect: Effect) {
        match effect.action {
            Action::Write { variable, is_default, .. } => {
                here.set(variable, !is_default);
                by_call.set(variable, false);
            }
            Action::Call { .. } => by_call.set_touched(self.0.cfg.call(effect), true),
            _ => {
                let shared = self.0.cfg.captures(effect).filter(|&own| is_shared(self.0, own));
                shared.for_each(|variable| captured.set(variable, true));
            }
        }
    }

    fn goes_on(&self, _: &Self::State, effect: Effect) -> bool {
        self.0.cfg.call(effect).can_return()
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

/// Gives the names that it has reported.
pub(super) fn check(paths: &Paths, report: &mut Report) -> Result<FxHashSet<SyntaxId>, Diagnostic> {
    let cfg = paths.cfg;
    let (tree, names) = (cfg.program().tree(), cfg.program().names());
    let solution = solve(cfg, Assigned(paths))?;
    let mut unassigned = Vec::new();
    let each_read = |visit: &mut dyn FnMut(_, _, bool)| {
        solution.for_each_effect(|effect, (here, by_call, captured)| {
            if let Action::Read { name, variable: id, .. } = effect.action {
                let variable = names.variable(id);
                // Another function's variable can have been assigned from anywhere.
                let is_own = variable.owner == cfg.function_id();
                visit(
                    name,
                    effect.origin,
                    starts_assigned(variable)
                        || if is_own {
                            *here.get(id) || (*by_call.get(id) && *captured.get(id))
                        } else {
                            variable.assignments > 0
                        },
                );
            }
        });
    };
    each_read(&mut |name, origin, is_assigned| {
        unassigned.extend((!is_assigned && paths.enters(origin)).then_some(name))
    });
    if unassigned.is_empty() {
        return Ok(FxHashSet::default());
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
    for &name in &unassigned {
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
    Ok(unassigned)
}
