//! Live variables: those whose value some path, callee or closure may still read.

use std::collections::BTreeMap;

use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Cfg, Effect};
use semflow_framework::lattice::Variables;
use semflow_framework::names::{FunctionId, Usage};
use semflow_framework::pass::{Claim, Pass, Report};
use semflow_framework::solver::{Analysis, Direction, solve};

/// The `liveness` pass. At each read and write, it says whether the variable is live afterwards.
#[derive(Clone, Copy, Debug, Default)]
pub struct Liveness;

pub(crate) struct Live<'a>(pub &'a Cfg<'a>);

impl<'a> Analysis for Live<'a> {
    type State = Variables<'a, bool>;

    const NAME: &'static str = "liveness";
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self) -> Self::State {
        let mut live = Variables::exposed_to_reads(self.0, false);
        // Nothing runs after the top level of a whole program.
        live.set_exposed(
            self.0.function_id() != FunctionId::MAIN || self.0.program().names().is_open(),
        );
        live
    }

    fn effect(&self, live: &mut Self::State, effect: Effect) {
        let names = self.0.program().names();
        match effect.action {
            Action::Read { variable, .. } => live.set(variable, true),
            Action::Write { name, variable, .. } => {
                // A declaration that runs again makes a new variable, and a closure may keep the old.
                let keeps_old = !matches!(names.usage(name), Some(Usage::Assign | Usage::Update))
                    && names.calls_may_read(self.0.function_id(), variable);
                live.set(variable, keeps_old);
            }
            Action::Call { .. } => live.set_exposed(true),
            _ => {}
        }
    }

    fn top(&self) -> Option<Self::State> {
        Some(Variables::exposed_to_reads(self.0, true))
    }
}

impl Pass for Liveness {
    fn name(&self) -> &'static str {
        Live::NAME
    }

    fn description(&self) -> &'static str {
        "Say whether a variable is live after each read and write"
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let solution = solve(cfg, Live(cfg))?;
        // Sugar and `finally` can give one name several effects.
        let mut is_live_after: BTreeMap<_, _> =
            cfg.function().reads.iter().map(|&name| (name, None)).collect();
        solution.for_each_effect(|effect, live| {
            if let Action::Read { name, variable, .. } | Action::Write { name, variable, .. } =
                effect.action
                && cfg.program().names().usage(name) != Some(Usage::Mention)
            {
                *is_live_after.entry(name).or_default().get_or_insert(false) |= *live.get(variable);
            }
        });
        for (name, is_live) in is_live_after {
            report.fact(
                name,
                is_live.map_or(
                    Claim::Unreachable,
                    |is_live| if is_live { Claim::Live } else { Claim::Dead },
                ),
            );
        }
        report.states(&solution, |live| {
            live.describe(|name, &is_live| {
                Some(if is_live { name.to_owned() } else { format!("not {name}") })
            })
        });
        Ok(())
    }
}
