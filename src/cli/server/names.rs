//! The definition and the references of a variable.

use semflow_framework::names::{Usage, VariableId};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Program, Span};
use serde_json::{Value, json};

use super::document::Snapshot;
use super::text::Position;

struct Occurrences {
    /// In the order of the source.
    all: Vec<Span>,
    /// Where it is declared, or else first assigned. A builtin has no such place.
    definition: Option<Span>,
}

pub(super) fn definition(document: &Snapshot, position: Position) -> Option<Value> {
    Some(location(document, occurrences(document, position)?.definition?))
}

pub(super) fn references(
    document: &Snapshot,
    position: Position,
    with_definition: bool,
) -> Option<Vec<Value>> {
    let Occurrences { all, definition } = occurrences(document, position)?;
    let wanted = all.into_iter().filter(|&span| with_definition || Some(span) != definition);
    Some(wanted.map(|span| location(document, span)).collect())
}

fn location(document: &Snapshot, span: Span) -> Value {
    json!({"uri": document.uri, "range": document.text.range(span)})
}

/// Those of the variable whose name is at `position`, or ends there.
fn occurrences(document: &Snapshot, position: Position) -> Option<Occurrences> {
    let (program, offset) = (document.program()?, document.text.offset(position));
    let is_here = |(span, ..): &(Span, _, _)| (span.start..=span.end).contains(&offset);
    let (_, variable, _) = variables(&program)
        .filter(is_here)
        .min_by_key(|mention| mention.0.end - mention.0.start)?;
    let mentions: Vec<_> = variables(&program).filter(|mention| mention.1 == variable).collect();
    let rank = |&(span, _, usage): &(Span, _, Usage)| match usage {
        Usage::Define | Usage::Declare | Usage::Bind => Some((0, span)),
        Usage::Assign | Usage::Update => Some((1, span)),
        _ => None,
    };
    let mut all: Vec<_> = mentions.iter().map(|mention| mention.0).collect();
    all.sort_unstable();
    all.dedup();
    Some(Occurrences {
        all,
        definition: mentions.iter().filter_map(rank).min().map(|ranked| ranked.1),
    })
}

/// Each name of a variable that the programmer wrote. A language may add to the start of one, as
/// Python does for a private name.
fn variables(program: &Program) -> impl Iterator<Item = (Span, VariableId, Usage)> {
    let (tree, names) = (program.tree(), program.names());
    (0..tree.size()).map(SyntaxId::new).filter_map(move |name| {
        let (variable, span) = (names.resolve(name)?, tree.span(name));
        let written = program.source().slice(span);
        let is_written = !written.is_empty() && tree.name(name).ends_with(written);
        is_written.then_some((span, variable, names.usage(name)?))
    })
}
