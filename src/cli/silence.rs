//! Comments that silence a rule on their line: `semflow: allow(dead-store, unreachable-code)`.

use rustc_hash::FxHashSet;
use semflow_framework::Program;
use semflow_framework::pass::Finding;
use semflow_framework::tree::{Syntax, SyntaxId};

const MARKER: &str = "semflow: allow(";

/// Removes the findings that a comment on their first line allows.
pub(super) fn apply(program: &Program, findings: &mut Vec<Finding>) {
    let (source, tree) = (program.source(), program.tree());
    let markers: Vec<_> = memchr::memmem::find_iter(source.text().as_bytes(), MARKER).collect();
    if markers.is_empty() {
        return;
    }
    // The marker is no code in any language, so outside a string it must be in a comment.
    let literals = (0..tree.size())
        .map(SyntaxId::new)
        .filter(|&node| matches!(tree.get(node), Syntax::Literal(_)));
    let mut literals: Vec<_> = literals.map(|node| tree.span(node)).collect();
    literals.sort_unstable();
    let is_in_string = |offset: u32| {
        literals[..literals.partition_point(|span| span.start < offset)]
            .last()
            .is_some_and(|span| offset < span.end)
    };

    let mut allowed = FxHashSet::default();
    for offset in markers.into_iter().filter(|&offset| !is_in_string(offset as u32)) {
        let rules = source.text()[offset + MARKER.len()..]
            .split(['(', ')', '\n'])
            .next()
            .unwrap_or_default();
        allowed.extend(
            rules.split(',').map(|rule| (source.position(offset as u32).line, rule.trim())),
        );
    }
    let line = |finding: &Finding| {
        finding.diagnostic.span().map_or(0, |span| source.position(span.start).line)
    };
    findings.retain(|finding| !allowed.contains(&(line(finding), finding.rule.name)));
}
