//! Hover and inlay hints: the constants of `constprop`, and the facts of a user's passes.

use semflow_analyses::ConstProp;
use semflow_framework::Span;
use semflow_framework::pass::{Claim, Fact};
use serde_json::{Value, json};

use super::document::{Document, Snapshot};
use super::jobs::Task;
use super::text::{Position, Range};
use crate::report::{Analysed, Unwritten, remark};

pub(super) struct Remark {
    span: Span,
    text: String,
    /// As the language writes it.
    constant: Option<String>,
}

pub(super) fn hover(document: &mut Document, position: Position) -> Value {
    let text = document.now.text.clone();
    let offset = text.offset(position);
    let here = remarks(document)
        .iter()
        .filter(|remark| (remark.span.start..remark.span.end).contains(&offset));
    let here: Vec<_> = here.collect();
    let Some(first) = here.iter().min_by_key(|remark| remark.span.end - remark.span.start) else {
        return Value::Null;
    };
    let lines: Vec<_> = here
        .iter()
        .filter(|remark| remark.span == first.span)
        .map(|remark| remark.text.as_str())
        .collect();
    let contents = json!({"kind": "plaintext", "value": lines.join("\n")});
    json!({"contents": contents, "range": text.range(first.span)})
}

pub(super) fn hints(document: &mut Document, range: Range) -> Value {
    let text = document.now.text.clone();
    let wanted = text.span(range);
    let within = remarks(document)
        .iter()
        .filter(|remark| (wanted.start..=wanted.end).contains(&remark.span.end));
    let hint = |remark: &Remark| {
        let label = format!("= {}", remark.constant.as_ref()?);
        Some(
            json!({"position": text.position(remark.span.end), "label": label, "paddingLeft": true}),
        )
    };
    within.filter_map(hint).collect()
}

fn remarks<'d>(document: &'d mut Document) -> &'d [Remark] {
    document.remarks.get_or_insert_with(|| find(&document.now))
}

fn find(document: &Snapshot) -> Vec<Remark> {
    let Some(input) = document.input().filter(|_| !document.is_large()) else { return Vec::new() };
    let (workspace, loaded) = (&*document.workspace, input.load());
    // A pass that declares rules is there for its findings.
    let others = Task::all(workspace).into_iter().filter(|task| task.pass.rules().is_empty());
    let tasks = [Task::alone(&ConstProp)]
        .into_iter()
        .chain(others.filter_map(|task| task.while_typing(workspace)));
    let run = |task: Task| {
        task.run(workspace, (&input, &loaded), &Unwritten { names_sources: true }, gather)
    };
    let mut remarks: Vec<_> = tasks.flat_map(run).collect();
    remarks.sort_by_key(|remark| remark.span);
    remarks.dedup_by(|a, b| (a.span, &a.text) == (b.span, &b.text));
    remarks
}

fn gather(analysed: &Analysed) -> Vec<Remark> {
    let describe = |fact: &Fact| {
        let program = analysed.program?;
        let constant = match &fact.claim {
            Claim::Constant(constant) => Some(program.signature().show(constant)),
            _ => None,
        };
        Some(Remark {
            span: program.tree().span(fact.name),
            text: remark(program, fact)?,
            constant,
        })
    };
    analysed.all_facts().into_iter().filter_map(describe).collect()
}
