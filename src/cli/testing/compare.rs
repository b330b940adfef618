//! Holds the results of a command against the notes of one file.

use std::collections::BTreeMap;

use semflow_derive::run::Ending;
use semflow_framework::{Diagnostic, Source, Span};

use super::notation::{Notes, Text, Wanted};
use super::observer::{Observed, Said};

/// The expectations that some command has had an answer to, by their places.
pub(super) type Checked = std::collections::BTreeSet<Span>;

/// A pass answers for the facts if it has given any, and for the rules that it `has`.
pub(super) fn of_pass(
    source: &Source,
    notes: &Notes,
    observed: &Observed,
    has: impl Fn(&str) -> bool,
    checked: &mut Checked,
) -> Vec<Diagnostic> {
    let line_of = |span: Option<Span>| source.position(span.unwrap_or_default().start).line;
    let (mut facts, mut findings) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, Vec<_>>::new());
    for fact in &observed.facts {
        facts.entry((line_of(Some(fact.span)), &*fact.subject)).or_default().push(fact);
    }
    for (rule, finding) in &observed.findings {
        findings.entry((line_of(finding.span()), *rule)).or_default().push(finding);
    }
    // A finding goes to the expectation that says most about it.
    let mut expectations: Vec<_> = notes.expectations.iter().collect();
    expectations
        .sort_by_key(|expectation| matches!(expectation.wanted, Wanted::Finding { words: "", .. }));
    let mut faults = Vec::new();
    for expectation in expectations {
        let (written, line) = (expectation.written, expectation.line);
        match expectation.wanted {
            Wanted::Fact { subject, ref claim } if !facts.is_empty() => {
                let said = facts.get(&(line, subject)).map_or(&[][..], Vec::as_slice);
                let is_quiet =
                    said.is_empty() && is_unknown_field(source, line, subject, claim, written);
                faults.extend(of_fact(written, subject, claim, said).filter(|_| !is_quiet));
            }
            Wanted::Finding { rule, words }
                if has(rule) || findings.contains_key(&(line, rule)) =>
            {
                let here = findings.entry((line, rule)).or_default();
                match here.iter().position(|finding| finding.message().contains(words)) {
                    Some(index) => _ = here.remove(index),
                    None if here.is_empty() => faults.push(
                        Diagnostic::at(
                            written.span,
                            format!("expected `{rule}`, but it is not reported"),
                        )
                        .with_label(written.span, "expected here"),
                    ),
                    None => faults.push(
                        Diagnostic::at(
                            written.span,
                            format!("the message of `{rule}` is: {}", here.remove(0)),
                        )
                        .with_label(written.span, "it does not have these words"),
                    ),
                }
            }
            _ => continue,
        }
        checked.insert(written.span);
    }
    for ((_, rule), unexpected) in findings {
        faults.extend(unexpected.into_iter().map(|finding| {
            let span = finding.span().unwrap_or_default();
            Diagnostic::at(span, format!("`{rule}` is reported, but not expected"))
                .with_label(span, finding.message())
                .with_help(format!("if it is right, add the comment `expect: {rule}`"))
        }));
    }
    faults.sort_by_key(Diagnostic::span);
    faults
}

fn of_fact(written: Text, subject: &str, claim: &str, said: &[&Said]) -> Option<Diagnostic> {
    let fault = |found: &str| {
        Diagnostic::at(written.span, format!("expected `{subject} {claim}`, but {found}"))
            .with_label(written.span, "expected here")
    };
    match said.iter().find(|said| said.claim != claim) {
        Some(other) => {
            let found = format!("{subject} {}", other.claim);
            Some(fault(&format!("found `{found}`")).with_label(other.span, found))
        }
        None => {
            said.is_empty().then(|| fault(&format!("nothing is said of `{subject}` on that line")))
        }
    }
}

/// A pass says nothing of a field that it does not know. Yet the code on `line` must have that field.
fn is_unknown_field(source: &Source, line: u32, subject: &str, claim: &str, written: Text) -> bool {
    let Some(line) = source.line(line) else { return false };
    let code =
        if line.contains(written.span) { Span { end: written.span.start, ..line } } else { line };
    claim == "is unknown"
        && subject.contains(|c: char| !c.is_alphanumeric() && c != '_')
        && source.slice(code).contains(subject)
}

/// `command` has asked for the run, which has printed `output`.
pub(super) fn of_run(
    notes: &Notes,
    command: Span,
    output: &str,
    ending: &Ending,
    checked: &mut Checked,
) -> Vec<Diagnostic> {
    checked.extend(notes.output.iter().chain(&notes.failures).map(|note| note.span));
    let fault = |span, message: String| Diagnostic::at(span, message);
    let (mut wanted, mut printed) = (notes.output.iter(), output.lines().map(str::trim_end));
    let mut pairs = std::iter::from_fn(|| Some((wanted.next(), printed.next())));
    // After the first difference, the lines are out of step.
    let difference = pairs.find_map(|pair| match pair {
        (Some(wanted), Some(line)) if wanted.text == line => None,
        (Some(Text { text, span }), Some(line)) => Some(Some(fault(
            *span,
            format!("expected the line `{text}`, but the run printed `{line}`"),
        ))),
        (Some(Text { text, span }), None) => Some(Some(fault(
            *span,
            format!("expected the line `{text}`, but the run printed no more"),
        ))),
        (None, Some(line)) => Some(Some(
            fault(command, format!("the run printed `{line}`, which is not expected"))
                .with_help(format!("if it is right, add the comment `prints: {line}`")),
        )),
        (None, None) => Some(None),
    });
    let mut faults = Vec::from_iter(difference.flatten());
    match ending {
        Ending::Failed(error) if notes.failures.is_empty() => faults.push(
            fault(error.span().unwrap_or(command), format!("the run failed: {error}"))
                .with_help("if it should, add a comment `fails:` with some words of this message"),
        ),
        Ending::Failed(error) => {
            let others =
                notes.failures.iter().filter(|failure| !error.message().contains(failure.text));
            faults.extend(others.map(|failure| {
                fault(failure.span, format!("the run failed in another way: {error}"))
            }));
        }
        Ending::CutOff => faults.push(
            fault(command, "the run was cut off".to_owned())
                .with_help("`--max-steps` allows more steps"),
        ),
        _ => faults.extend(
            notes
                .failures
                .iter()
                .map(|failure| fault(failure.span, "the run did not fail".to_owned())),
        ),
    }
    faults
}
