//! Facts as a listing: the lines of the source that have any, with labels below.

use std::fmt::Write;

use semflow_framework::names::FunctionId;
use semflow_framework::pass::{Claim, Fact, Reaching};
use semflow_framework::{Program, Span, printable};
use unicode_width::UnicodeWidthChar;

/// A longer line is not quoted.
const LONGEST_LINE: u32 = 400;

/// The variable or the expression that `fact` is about.
pub(super) fn subject(program: &Program, fact: &Fact) -> String {
    match program.tree().symbol(fact.name) {
        Some(_) => program.tree().name(fact.name).to_owned(),
        None => super::effects::excerpt(program, program.tree().span(fact.name), 60),
    }
}

/// What a label says of `fact`. An unknown value gets none.
pub(crate) fn remark(program: &Program, fact: &Fact) -> Option<String> {
    let name = subject(program, fact);
    Some(match &fact.claim {
        Claim::Constant(constant) => {
            let source = fact.source.map(|function| match function {
                FunctionId::MAIN => ", from the top level".to_owned(),
                _ => {
                    let callee = program.names().function(function);
                    format!(
                        ", from `{}` on line {}",
                        callee.name,
                        program.source().position(callee.span.start).line
                    )
                }
            });
            format!("{name} = {}{}", program.signature().show(constant), source.unwrap_or_default())
        }
        Claim::Unreachable => format!("{name} is unreachable"),
        Claim::Live => format!("{name} is live after this"),
        Claim::Dead => format!("{name} is dead after this"),
        Claim::Reached(reaching) => format!("{name} comes from {}", sources(program, reaching)),
        Claim::Described(description) => format!("{name}: {description}"),
        _ => return None,
    })
}

fn sources(program: &Program, reaching: &Reaching) -> String {
    let places = reaching
        .writes
        .iter()
        .map(|&write| program.source().position(program.tree().span(write).start));
    let others = [
        (reaching.has_more, "more writes"),
        (reaching.from_entry, "the entry"),
        (reaching.from_call, "a call"),
    ];
    let others = others.into_iter().filter(|other| other.0).map(|other| other.1.to_owned());
    places
        .map(|at| format!("{}:{}", at.line, at.column))
        .chain(others)
        .collect::<Vec<_>>()
        .join(" or ")
}

pub(super) fn listing(program: &Program, facts: &[&Fact], colour: bool) -> String {
    let source = program.source();
    let labels = facts
        .iter()
        .filter_map(|fact| Some((program.tree().span(fact.name), remark(program, fact)?)));
    let labels: Vec<_> = labels
        .map(|(span, remark)| (source.position(span.start), span, printable(&remark)))
        .collect();
    let Some(last) = labels.last() else { return String::new() };
    let width = last.0.line.to_string().len();
    let [faint, bright, plain] = if colour { ["\x1b[2m", "\x1b[32m", "\x1b[0m"] } else { [""; 3] };

    let mut text = printable(source.name()) + "\n";
    for on_line in labels.chunk_by(|a, b| a.0.line == b.0.line) {
        let number = on_line[0].0.line;
        let Some(line) = source.line(number).filter(|line| line.end - line.start <= LONGEST_LINE)
        else {
            text.extend(on_line.iter().map(|(at, _, remark)| {
                format!(" {number:>width$} │ column {}: {remark}\n", at.column)
            }));
            continue;
        };
        let _ =
            writeln!(text, "{faint} {number:>width$} │{plain} {}", printable(source.slice(line)));
        for (_, span, remark) in on_line {
            let indent = cover(source.slice(Span { start: line.start, end: span.start }), ' ');
            let _ = writeln!(
                text,
                "{faint} {:width$} │{plain} {indent}{bright}{} {remark}{plain}",
                "",
                cover(source.slice(Span { end: span.end.min(line.end), ..*span }), '^')
            );
        }
    }
    text + "\n"
}

/// As many of `mark` as take the room of `text` on a terminal.
fn cover(text: &str, mark: char) -> String {
    let marks = |c: char| {
        if c == '\t' {
            std::iter::repeat_n(c, 1)
        } else {
            std::iter::repeat_n(mark, c.width().unwrap_or(1))
        }
    };
    printable(text).chars().flat_map(marks).collect()
}
