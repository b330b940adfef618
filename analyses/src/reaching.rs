//! Reaching definitions: the writes whose value a read can see.

use std::collections::BTreeMap;

use semflow_framework::Diagnostic;
use semflow_framework::cfg::{Action, Cfg, Effect};
use semflow_framework::lattice::{Lattice, SharedMap, SharedSet, Variables};
use semflow_framework::names::{Initial, VariableId};
use semflow_framework::pass::{Claim, Pass, Reaching, Report};
use semflow_framework::solver::{Analysis, solve};
use semflow_framework::tree::SyntaxId;

/// A read lists no more writes than this, which keeps the report linear in the program.
const MOST_LISTED: usize = 100;

/// The `reaching` pass.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReachingWrites;

struct Reach<'a>(&'a Cfg<'a>);

impl<'a> Analysis for Reach<'a> {
    /// For each variable: the writes that reach, whether the value from the function's start does,
    /// and whether a call can have written it. In maps of their own, joins can skip the most.
    type State =
        (SharedMap<VariableId, SharedSet<SyntaxId>>, SharedSet<VariableId>, Variables<'a, bool>);

    const NAME: &'static str = "reaching";

    fn boundary(&self) -> Self::State {
        (SharedMap::default(), SharedSet::filled(true), Variables::for_call_writes(self.0, false))
    }

    fn effect(&self, (writes, from_entry, from_call): &mut Self::State, effect: Effect) {
        match effect.action {
            Action::Write { name, variable, .. } => {
                let mut only = SharedSet::default();
                only.set(name, true);
                writes.set(variable, only);
                from_entry.set(variable, false);
                from_call.set(variable, false);
            }
            Action::Call { .. } => from_call.set_touched(self.0.call(effect), true),
            _ => {}
        }
    }

    fn goes_on(&self, _: &Self::State, effect: Effect) -> bool {
        self.0.call(effect).can_return()
    }

    fn top(&self) -> Option<Self::State> {
        Some((
            SharedMap::filled(SharedSet::filled(true)),
            SharedSet::filled(true),
            Variables::for_call_writes(self.0, true),
        ))
    }
}

impl Pass for ReachingWrites {
    fn name(&self) -> &'static str {
        Reach::NAME
    }

    fn description(&self) -> &'static str {
        "Say which writes reach each read"
    }

    fn wants_all_callees(&self) -> bool {
        false
    }

    fn looks_at_nodes(&self) -> bool {
        false
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let (program, solution) = (cfg.program(), solve(cfg, Reach(cfg))?);
        let mut reads: BTreeMap<_, Option<(SharedSet<SyntaxId>, bool, bool)>> =
            cfg.function().reads.iter().map(|&name| (name, None)).collect();
        solution.for_each_effect(|effect, (writes, from_entry, from_call)| {
            if let Action::Read { name, variable, .. } = effect.action
                && let Some(read) = reads.get_mut(&name)
            {
                let is_external = program.names().variable(variable).initial == Initial::External;
                read.join(&Some((
                    writes.get(variable).clone(),
                    *from_entry.get(variable),
                    *from_call.get(variable) || is_external,
                )));
            }
        });
        for (name, read) in reads {
            let claim = read.map_or(Claim::Unreachable, |(writes, from_entry, from_call)| {
                let mut reaching = Reaching::default();
                reaching.writes = writes.iter().map(|(write, _)| write).take(MOST_LISTED).collect();
                reaching.writes.sort_by_key(|&write| program.tree().span(write));
                reaching.has_more = *writes.usual() || writes.iter().nth(MOST_LISTED).is_some();
                (reaching.from_entry, reaching.from_call) = (from_entry, from_call);
                Claim::Reached(Box::new(reaching))
            });
            report.fact(name, claim);
        }
        report.states(&solution, |(writes, ..)| {
            let line = |(write, _): (_, &bool)| {
                program.source().position(program.tree().span(write).start).line.to_string()
            };
            let describe = |(variable, writes): (_, &SharedSet<SyntaxId>)| {
                format!(
                    "{} from line {}",
                    program.variable_name(variable),
                    writes.iter().take(8).map(line).collect::<Vec<_>>().join(" or ")
                )
            };
            writes.iter().take(24).map(describe).collect::<Vec<_>>().join(", ")
        });
        Ok(())
    }
}
