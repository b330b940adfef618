//! The code action that adds a comment to allow a finding.

use rustc_hash::FxHashSet;
use semflow_framework::{Source, Span};
use serde_json::{Value, json};

use super::document::{Document, Snapshot};
use super::problems::Problem;
use super::text::Range;
use crate::cli::silence;

pub(super) const KIND: &str = "quickfix";
/// Each is tried out, which takes a parse.
const MOST_ACTIONS: usize = 8;

/// One for each rule and line among the findings that start on the lines of `range`, or touch it.
pub(super) fn actions(document: &mut Document, range: Range) -> Vec<Value> {
    let (problems, now) = (document.problems(), &document.now);
    let (wanted, mut seen) = (now.text.span(range), FxHashSet::default());
    let line = |problem: &Problem| now.text.position(problem.span.start).line;
    let is_near = |other: &&Problem| {
        (range.start.line..=range.end.line).contains(&line(other)) || other.span.contains(wanted)
    };
    let near = problems.iter().filter(|other| other.rule.is_some()).filter(is_near);
    let distinct = near.filter(|other| seen.insert((other.rule, line(other))));
    distinct.take(MOST_ACTIONS).filter_map(|problem| action(now, problem)).collect()
}

/// The comment goes on a line of its own, and where that would break the code or be a part of a
/// string, at the end of the finding's line.
fn action(document: &Snapshot, problem: &Problem) -> Option<Value> {
    let (language, rule, source) = (document.language()?, problem.rule?, &document.text.source);
    let (open, close) = language.comment_marks()?;
    let comment = format!("{open} {}({rule}) {close}", silence::MARKER);
    let (comment, number) = (comment.trim_end(), source.position(problem.span.start).line);
    let line = source.line(number)?;
    let indent: String = source.slice(line).chars().take_while(|c| " \t".contains(*c)).collect();
    let choices = [
        (line.start, format!("{indent}{comment}\n"), number + 1),
        (line.end, format!(" {comment}"), number),
    ];
    let (offset, inserted, _) = choices.into_iter().find(|(offset, inserted, number)| {
        let mut text = source.text().to_owned();
        text.insert_str(*offset as usize, inserted);
        let edited = language.load(Source::new(source.name(), text));
        edited.is_ok_and(|program| silence::allows(&program, rule, *number))
    })?;
    let range = document.text.range(Span { start: offset, end: offset });
    Some(json!({
        "title": format!("Allow `{rule}` on line {number}"),
        "kind": KIND,
        "diagnostics": [problem.to_json(document)],
        "edit": {"changes": {&document.uri: [{"range": range, "newText": inserted}]}},
    }))
}
