//! Joins the findings of one rule about one variable, so that text reports them once.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use semflow_framework::names::VariableId;
use semflow_framework::pass::Finding;
use semflow_framework::{Diagnostic, Program, Span};

use super::fingerprint::place;

/// How many of a group's further findings are quoted. The rest are given by their lines.
const MOST_QUOTED: usize = 3;

/// The first finding and a diagnostic for each group, in order. One with a trace stands alone.
pub(super) fn grouped<'a>(
    program: &'a Program,
    findings: &'a [Finding],
) -> impl Iterator<Item = (&'a Finding, Cow<'a, Diagnostic>)> {
    let (mut groups, mut indices) = (Vec::<(_, Vec<_>)>::new(), FxHashMap::default());
    for finding in findings {
        let key = variable(program, finding)
            .filter(|_| finding.trace.is_empty())
            .map(|variable| (finding.rule.name, variable));
        let index = key.map_or(groups.len(), |key| *indices.entry(key).or_insert(groups.len()));
        match groups.get_mut(index) {
            Some((_, others)) => others.push(finding),
            None => groups.push((finding, Vec::new())),
        }
    }
    groups.into_iter().map(|(first, others)| match others[..] {
        [] => (first, Cow::Borrowed(&first.diagnostic)),
        _ => (first, Cow::Owned(joined(program, first, &others))),
    })
}

/// The variable whose name `finding` points at, which is its subject or within it.
fn variable(program: &Program, finding: &Finding) -> Option<VariableId> {
    let (tree, span) = (program.tree(), place(program, finding));
    let inward = std::iter::successors(Some(finding.subject), |&node| {
        tree.children(node).iter().copied().find(|&child| tree.span(child).contains(span))
    });
    inward.filter_map(|node| program.names().resolve(node)).next()
}

fn joined(program: &Program, first: &Finding, others: &[&Finding]) -> Diagnostic {
    let (span, own) = (place(program, first), &first.diagnostic);
    let (quoted, listed) = others.split_at(others.len().min(MOST_QUOTED));
    let (mut labels, mut added) = (own.labels().to_vec(), Vec::<(Span, String)>::new());
    for other in quoted {
        let (span, message) = (place(program, other), other.diagnostic.message());
        let again = if message == own.message() { "again, " } else { "" };
        let here = labels.iter_mut().filter(|label| label.other_file(program.source()).is_none());
        let here = here.map(|label| (label.span, &mut label.message));
        let mut remarks = here.chain(added.iter_mut().map(|(span, remark)| (*span, remark)));
        match remarks.find(|remark| remark.0 == span) {
            Some((_, remark)) => *remark += &format!("; {again}{message}"),
            None => added.push((span, format!("{again}{message}"))),
        }
    }
    let line = |other: &&Finding| program.source().position(place(program, other).start).line;
    let mut lines: Vec<_> = listed.iter().map(|other| line(other).to_string()).collect();
    lines.dedup();
    let listing = match &lines[..] {
        [] => None,
        [only] => Some(format!("see also line {only}")),
        _ => Some(format!("see also lines {}", lines.join(", "))),
    };
    // Advice that is safe at one place need not be at another.
    let advice =
        own.help().filter(|_| others.iter().all(|other| other.diagnostic.help() == own.help()));
    let help: Vec<_> = advice.into_iter().chain(listing.as_deref()).collect();

    let mut joined = Diagnostic::at(span, format!("{own} ({} places)", 1 + others.len()));
    joined.extend(labels);
    let joined =
        added.into_iter().fold(joined, |joined, (span, text)| joined.with_label(span, text));
    if help.is_empty() { joined } else { joined.with_help(help.join("; ")) }
}
