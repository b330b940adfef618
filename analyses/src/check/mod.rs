//! The bug checker. A finding is true on every run that gets there; in doubt it says nothing. Only
//! the rules that are off by default report what they merely suspect.

mod constants;
mod dead_store;
mod files;
mod known;
mod maybe_nil;
mod maybe_unassigned;
mod nil_access;
mod objects;
mod paths;
mod rules;
mod short_circuits;
mod survey;
mod suspicions;
mod uninitialized;
mod unreachable;

use semflow_framework::Diagnostic;
use semflow_framework::calls::{CallGraph, FileId, Project, World};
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

/// Its subject is the construct whose operation fails.
pub const NIL_ACCESS: Rule =
    Rule::new("nil-access", "An operation is always given a value that it refuses, such as nil")
        .explained(include_str!("explanations/nil-access.md"));
/// Its subject is the name that is read.
pub const MAYBE_UNASSIGNED: Rule =
    Rule::new("maybe-unassigned", "On some path, a variable has no value where one is needed")
        .explained(include_str!("explanations/maybe-unassigned.md"))
        .off_by_default();
/// Its subject is the construct whose operation fails.
pub const MAYBE_NIL: Rule =
    Rule::new("maybe-nil", "On some path, a nil goes untested into an operation that refuses it")
        .explained(include_str!("explanations/maybe-nil.md"))
        .off_by_default();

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
        &[
            UNREACHABLE_CODE,
            DEAD_STORE,
            UNINITIALIZED_READ,
            CONSTANT_CONDITION,
            DIVISION_BY_ZERO,
            NIL_ACCESS,
            MAYBE_UNASSIGNED,
            MAYBE_NIL,
        ]
    }

    fn world(&self, rules: &[&str]) -> World {
        let suspects = [MAYBE_UNASSIGNED, MAYBE_NIL].iter().any(|rule| rules.contains(&rule.name));
        if suspects { World::Closed } else { World::Open }
    }

    fn wants_all_callees(&self) -> bool {
        false
    }

    fn looks_at_nodes(&self) -> bool {
        false
    }

    fn looks_at_ways_out(&self) -> bool {
        false
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        rules::on_function(cfg, report)
    }

    fn run_file(&self, file: &CallGraph, reports: &mut [Report]) -> Result<(), Diagnostic> {
        rules::on_file(file, reports)
    }

    fn run_project(
        &self,
        project: &Project,
        reports: &mut [Vec<Report>],
    ) -> Result<(), (FileId, Diagnostic)> {
        rules::on_project(project, reports)
    }
}
