//! Comments that silence rules: `semflow: allow(dead-store, unreachable-code)` for a line, and
//! `semflow: allow-file(...)` for the whole file.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_derive::Language;
use semflow_framework::pass::Finding;
use semflow_framework::tree::{Syntax, SyntaxId};
use semflow_framework::{Program, Span};

use super::rules::ALL;

const MARKER: &str = "semflow: allow";

/// Removes the findings that a comment allows, be it ours or one that the language knows.
pub(super) fn apply(language: &Language, program: &Program, findings: &mut Vec<Finding>) {
    language.silence(program, findings);
    if findings.is_empty() {
        return;
    }
    let source = program.source();
    let markers = markers(language, program);
    let starts = std::cell::LazyCell::new(|| sorted_spans(program, |_| true));
    let (mut in_file, mut on_line) = (FxHashSet::default(), FxHashSet::default());
    // By line, the line that its comment is about. Going upward lets such comments be stacked.
    let mut targets = FxHashMap::default();
    for &offset in markers.iter().rev() {
        let rest = &source.text()[offset as usize + MARKER.len()..];
        if let Some(list) = rest.strip_prefix("-file(") {
            in_file.extend(rules(list));
        } else if let Some(list) = rest.strip_prefix('(') {
            let line = source.position(offset).line;
            on_line.extend(rules(list).map(|rule| (line, rule)));
            if stands_alone(program, &starts, offset) {
                let target = targets.get(&(line + 1)).copied().unwrap_or(line + 1);
                targets.insert(line, target);
                on_line.extend(rules(list).map(|rule| (target, rule)));
            }
        }
    }
    if markers.is_empty() {
        return;
    }
    findings.retain(|finding| {
        let line = finding.diagnostic.span().map_or(0, |span| source.position(span.start).line);
        let is_allowed = |rule| in_file.contains(rule) || on_line.contains(&(line, rule));
        !is_allowed(finding.rule.name) && !is_allowed(ALL)
    });
}

/// The offsets of the markers that are in comments.
fn markers(language: &Language, program: &Program) -> Vec<u32> {
    let found = memchr::memmem::find_iter(program.source().text().as_bytes(), MARKER);
    let mut markers: Vec<_> = found.map(|offset| offset as u32).collect();
    if markers.is_empty() {
        return markers;
    }
    let is_within = |spans: &[Span], offset: u32| {
        let before = &spans[..spans.partition_point(|span| span.start < offset)];
        before.last().is_some_and(|span| offset < span.end)
    };
    if let Some(comments) = language.comments(program.source()) {
        markers.retain(|&offset| is_within(&comments, offset));
    } else {
        // The marker is no code in any language, so outside a string it must be in a comment.
        let literals = sorted_spans(program, |node| matches!(node, Syntax::Literal(_)));
        markers.retain(|&offset| !is_within(&literals, offset));
    }
    markers
}

fn sorted_spans(program: &Program, is_wanted: impl Fn(Syntax) -> bool) -> Vec<Span> {
    let tree = program.tree();
    let nodes = (0..tree.size()).map(SyntaxId::new).filter(|&node| is_wanted(tree.get(node)));
    let mut spans: Vec<_> = nodes.map(|node| tree.span(node)).collect();
    spans.sort_unstable();
    spans
}

/// The names in the list that `text` starts with.
fn rules(text: &str) -> impl Iterator<Item = &str> {
    text.split(['(', ')', '\n']).next().unwrap_or_default().split(',').map(str::trim)
}

/// Whether only the signs that open a comment stand before the marker at `offset` on its line, and
/// none of `nodes` starts after it.
fn stands_alone(program: &Program, nodes: &[Span], offset: u32) -> bool {
    let source = program.source();
    let line = source.line(source.position(offset).line).unwrap_or_default();
    let opener = source.slice(Span { end: offset, ..line }).trim();
    let next = nodes.get(nodes.partition_point(|span| span.start <= offset));
    opener.chars().all(|c| c.is_ascii_punctuation() && !")]}".contains(c))
        && next.is_none_or(|span| span.start >= line.end)
}
