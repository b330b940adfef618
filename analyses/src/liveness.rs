//! Live variables: those whose value some path, callee or closure may still read.

use std::collections::BTreeMap;

use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Cfg, Effect, Operand};
use semflow_framework::lattice::Variables;
use semflow_framework::names::{FunctionId, Usage, VariableId};
use semflow_framework::pass::{Claim, Pass, Report};
use semflow_framework::solver::{Analysis, Direction, solve};

/// The `liveness` pass. At each read and write, it says whether the variable is live afterwards.
#[derive(Clone, Copy, Debug, Default)]
pub struct Liveness;

pub(crate) struct Live<'a> {
    cfg: &'a Cfg<'a>,
    at_exit: Variables<'a, bool>,
}

impl<'a> Live<'a> {
    pub fn new(cfg: &'a Cfg<'a>) -> Self {
        let (names, function) = (cfg.program().names(), cfg.function_id());
        let mut at_exit = Variables::for_call_reads(cfg, false);
        // Nothing runs after the top level of a whole program.
        if function != FunctionId::MAIN || names.is_open() {
            at_exit.set_exposed(true);
            for effect in cfg.all_effects() {
                if let Action::Read { variable, .. } | Action::Write { variable, .. } =
                    effect.action
                    && names.calls_may_read(function, variable)
                {
                    at_exit.set(variable, true);
                }
            }
        }
        Live { cfg, at_exit }
    }
}

/// The variable that `effect` reads, by a read of its own or by calling it by name.
#[inline]
pub(crate) fn read_by(cfg: &Cfg, effect: Effect) -> Option<VariableId> {
    match effect.action {
        Action::Read { variable, .. } => Some(variable),
        Action::Call { args: [Operand::Syntax(name), ..], .. } => {
            cfg.program().names().resolve(*name)
        }
        _ => None,
    }
}

impl<'a> Analysis for Live<'a> {
    type State = Variables<'a, bool>;
    const NAME: &'static str = "liveness";
    const DIRECTION: Direction = Direction::Backward;

    fn boundary(&self) -> Self::State {
        self.at_exit.clone()
    }

    #[inline(always)]
    fn effect(&self, live: &mut Self::State, effect: Effect) {
        let names = self.cfg.program().names();
        match effect.action {
            Action::Write { name, variable, .. } => {
                // A declaration that runs again makes a new variable, and a closure may keep the old.
                let keeps_old = !matches!(names.usage(name), Some(Usage::Assign | Usage::Update))
                    && names.calls_may_read(self.cfg.function_id(), variable);
                live.set(variable, keeps_old);
            }
            Action::Call { .. } => live.set_touched(self.cfg.call(effect), true),
            _ => {}
        }
        if let Some(variable) = read_by(self.cfg, effect) {
            live.set(variable, true);
        }
    }

    fn top(&self) -> Option<Self::State> {
        Some(Variables::for_call_reads(self.cfg, true))
    }
}

impl Pass for Liveness {
    fn name(&self) -> &'static str {
        Live::NAME
    }

    fn description(&self) -> &'static str {
        "Say whether a variable is live after each read and write"
    }

    fn wants_all_callees(&self) -> bool {
        false
    }

    fn looks_at_nodes(&self) -> bool {
        false
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let solution = solve(cfg, Live::new(cfg))?;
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
