//! Honours luacheck's comments: a finding is silenced where its warning of the same thing would be.

mod directives;
mod pattern;

use std::cell::LazyCell;

use directives::{Filters, Warning};
use rustc_hash::FxHashSet;
use semflow_framework::Program;
use semflow_framework::names::{Usage, VariableId};
use semflow_framework::pass::Finding;

/// Every code that [`codes`] gives.
const CODES: [&str; 12] =
    ["", "211", "221", "231", "232", "233", "311", "312", "313", "321", "341", "511"];

/// luacheck's codes for a finding.
struct Codes {
    /// Of warnings at the same place.
    here: &'static [&'static str],
    /// Of warnings about the variable as a whole, which stand at its declaration.
    of_variable: &'static [&'static str],
}

pub(super) fn silence(program: &Program, findings: &mut Vec<Finding>) {
    let Some(filters) = Filters::of(program) else { return };
    let (source, tree, names) = (program.source(), program.tree(), program.names());
    let read = LazyCell::new(|| {
        let reads = names.functions().flat_map(|function| &names.function(function).reads);
        reads.filter_map(|&name| names.resolve(name)).collect::<FxHashSet<_>>()
    });
    findings.retain(|finding| {
        let variable = names.resolve(finding.subject);
        let Some(codes) = codes(program, finding, |variable| read.contains(&variable)) else {
            return true;
        };
        let span = finding.diagnostic.span().unwrap_or_else(|| tree.span(finding.subject));
        let name = Some(source.slice(span)).filter(|text| is_name(text));
        let is_ignored =
            |offset, code| filters.ignore(source.position(offset).line, Warning { code, name });
        let declared = variable.and_then(|variable| names.variable(variable).introduced_by);
        let mut all = codes.here.iter().chain(codes.of_variable);
        let is_excused_at = |declared| {
            codes.of_variable.iter().any(|code| is_ignored(tree.span(declared).start, code))
        };
        !all.any(|code| is_ignored(span.start, code)) && !declared.is_some_and(is_excused_at)
    });
}

/// There are none for the rules of other passes, which a comment for luacheck is not about.
fn codes(
    program: &Program,
    finding: &Finding,
    is_read: impl Fn(VariableId) -> bool,
) -> Option<Codes> {
    let names = program.names();
    let id = names.resolve(finding.subject);
    let variable = id.map(|id| names.variable(id));
    let assignments = variable.map_or(0, |variable| variable.assignments);
    let is_bound = variable
        .and_then(|variable| variable.introduced_by)
        .is_some_and(|name| names.usage(name) == Some(Usage::Bind));
    let (here, of_variable): (&[_], &[_]) = match finding.rule.name {
        "dead-store" => match (is_bound, id.is_some_and(is_read)) {
            (true, true) => (&["312", "313", "311"], &[]),
            (true, false) => (&["312", "313", "311"], &["232", "233"]),
            // A function that only calls itself is read, and yet unused.
            (false, true) if assignments == 1 => (&["311", "211"], &[]),
            (false, true) => (&["311"], &[]),
            (false, false) => (&["311"], &["211", "231"]),
        },
        "uninitialized-read" if assignments == 0 => (&["321", "341"], &["221"]),
        "uninitialized-read" | "maybe-unassigned" | "nil-access" => (&["321", "341"], &[]),
        "unreachable-code" => (&["511"], &[]),
        // luacheck has no such warnings, so only what ignores every code silences these.
        "constant-condition" | "division-by-zero" | "maybe-nil" => (&[""], &[]),
        _ => return None,
    };
    Some(Codes { here, of_variable })
}

fn is_name(text: &str) -> bool {
    text.chars().all(|c| c == '_' || c.is_alphanumeric())
}
