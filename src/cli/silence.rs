//! Comments that silence rules: `semflow: allow(dead-store, unreachable-code)` for a line, and
//! `semflow: allow-file(...)` for the whole file.

use std::cell::LazyCell;
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;
use semflow_derive::Language;
use semflow_framework::comments::Directives;
use semflow_framework::pass::Finding;
use semflow_framework::tree::{Syntax, SyntaxId};
use semflow_framework::{Diagnostic, Program, Source, Span};

use super::rules::ALL;
use super::suggest;

pub(super) const MARKER: &str = "semflow: allow";

/// Removes the findings that a comment allows, be it ours or one that the language knows. Gives a
/// warning for each name in our comments that is not one of the `known` rules.
pub(super) fn apply(
    language: &Language,
    program: &Program,
    known: &[&str],
    findings: &mut Vec<Finding>,
) -> Vec<Diagnostic> {
    let (source, allowed) = (program.source(), allowed(program));
    let names = allowed.iter().map(|&(name, _)| name);
    let warnings = misspellings(source, names, known, findings);
    language.silence(program, findings);
    if !allowed.is_empty() {
        let said = allowed.into_iter().map(|(name, lines)| (source.slice(name), lines, ()));
        let directives: Directives<_> = said.collect();
        findings.retain(|finding| {
            let line = finding.diagnostic.span().map_or(0, |span| source.position(span.start).line);
            !directives.holds(&finding.rule.name, line) && !directives.holds(&ALL, line)
        });
    }
    warnings
}

/// Whether one of our comments names `rule` for the line with this number.
pub(super) fn allows(program: &Program, rule: &str, line: u32) -> bool {
    let mut allowed = allowed(program).into_iter();
    allowed.any(|(name, lines)| program.source().slice(name) == rule && lines.contains(&line))
}

fn misspellings(
    source: &Source,
    names: impl Iterator<Item = Span>,
    known: &[&str],
    findings: &[Finding],
) -> Vec<Diagnostic> {
    // A pass need not declare its rules.
    let found =
        LazyCell::new(|| FxHashSet::from_iter(findings.iter().map(|found| found.rule.name)));
    let is_rule = |name: &str| known.contains(&name) || found.contains(name);
    let mut unknown: Vec<_> = names.filter(|&name| !is_rule(source.slice(name))).collect();
    unknown.sort_unstable();
    let warning = |span| {
        let name = source.slice(span);
        let help = suggest::instead_of(name, known);
        Diagnostic::at(span, format!("there is no rule `{name}` to allow; {help}"))
    };
    unknown.into_iter().map(warning).collect()
}

/// Each name in a list of rules, with the lines on which it is allowed.
fn allowed(program: &Program) -> Vec<(Span, RangeInclusive<u32>)> {
    let (source, mut allowed) = (program.source(), Vec::new());
    let starts = LazyCell::new(|| sorted_spans(program, |_| true));
    // The lines of the last comment that stood alone. Going upward lets such comments be stacked.
    let mut below = 0..=0;
    for offset in in_comments(program, MARKER).into_iter().rev() {
        let rest = &source.text()[offset as usize + MARKER.len()..];
        let line = source.position(offset).line;
        let (list, lines) = match (rest.strip_prefix("-file("), rest.strip_prefix('(')) {
            (Some(list), _) => (list, 0..=u32::MAX),
            (_, Some(list)) if stands_alone(program, &starts, offset) => {
                below = line..=if *below.start() == line + 1 { *below.end() } else { line + 1 };
                (list, below.clone())
            }
            (_, Some(list)) => (list, line..=line),
            (None, None) => continue,
        };
        allowed.extend(names(source, list).map(|name| (name, lines.clone())));
    }
    allowed
}

/// The offsets at which `marker` stands in a comment.
pub(super) fn in_comments(program: &Program, marker: &str) -> Vec<u32> {
    let found = memchr::memmem::find_iter(program.source().text().as_bytes(), marker);
    let mut markers: Vec<_> = found.map(|offset| offset as u32).collect();
    if markers.is_empty() {
        return markers;
    }
    let is_within = |spans: &[Span], offset: u32| {
        let before = &spans[..spans.partition_point(|span| span.start < offset)];
        before.last().is_some_and(|span| offset < span.end)
    };
    if let Some(comments) = program.comments() {
        let comments: Vec<_> = comments.iter().map(|comment| comment.span).collect();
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

/// The names in the list with which `rest`, the end of `source`, starts.
fn names(source: &Source, rest: &str) -> impl Iterator<Item = Span> {
    let mut next = source.text().len() - rest.len();
    let items = rest.split(['(', ')', '\n']).next().unwrap_or_default().split(',');
    items.filter_map(move |item| {
        let (start, name) = (next + item.len() - item.trim_start().len(), item.trim());
        next += item.len() + 1;
        (!name.is_empty()).then(|| (start..start + name.len()).into())
    })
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
