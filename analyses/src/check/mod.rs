//! The bug checker. A finding is true on every run that gets there; in doubt it says nothing.

mod constants;
mod dead_store;
mod uninitialized;
mod unreachable;

use semflow_framework::Diagnostic;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Pass, Report, Rule};

/// Its subject is the first statement of the dead code.
pub const UNREACHABLE_CODE: Rule = Rule::new("unreachable-code", "No path reaches this code")
    .explained(include_str!("explanations/unreachable-code.md"));
/// Its subject is the assigned name.
pub const DEAD_STORE: Rule =
    Rule::new("dead-store", "No path, callee or closure reads the value that is stored")
        .explained(include_str!("explanations/dead-store.md"));
/// Its subject is the name that is read.
pub const UNINITIALIZED_READ: Rule =
    Rule::new("uninitialized-read", "No assignment, parameter or builtin can reach this read")
        .explained(include_str!("explanations/uninitialized-read.md"));
/// Its subject is the condition, and its value the way that it goes.
pub const CONSTANT_CONDITION: Rule =
    Rule::new("constant-condition", "A condition that is no literal always goes one way")
        .explained(include_str!("explanations/constant-condition.md"));
/// Its subject is the division.
pub const DIVISION_BY_ZERO: Rule = Rule::new("division-by-zero", "The divisor is always zero")
    .explained(include_str!("explanations/division-by-zero.md"));

/// The `check` pass.
#[derive(Clone, Copy, Debug, Default)]
pub struct Check;

impl Pass for Check {
    fn name(&self) -> &'static str {
        "check"
    }

    fn description(&self) -> &'static str {
        "Report likely bugs"
    }

    fn rules(&self) -> &'static [Rule] {
        &[UNREACHABLE_CODE, DEAD_STORE, UNINITIALIZED_READ, CONSTANT_CONDITION, DIVISION_BY_ZERO]
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        // Nothing else is reported in code that is reported as unreachable.
        let reached = unreachable::check(cfg, report)?;
        dead_store::check(cfg, &reached, report)?;
        uninitialized::check(cfg, &reached, report)?;
        constants::check(cfg, report)
    }
}
