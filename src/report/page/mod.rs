//! One self-contained HTML page, with the source beside the graph.
//!
//! Each file is a `<template>` that holds its data as JSON and two `<svg>`s for each function:
//! its outline and its exact graph.
//! `page.js` builds what is shown from those.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use semflow_framework::calls::World;
use semflow_framework::cfg::{Action, Cfg, NodeId};
use semflow_framework::names::FunctionId;
use semflow_framework::pass::{Claim, Pass, Report};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Diagnostic, Label, Span, printable};
use serde_json::{Value, json};

use super::caption::code;
use super::layout::Effort;
use super::listing::remark;
use super::node::shorten;
use super::outline::{Remarks, Sketch};
use super::picture::LONGEST_TEXT;
use super::svg::{self, Drawing};
use super::{Analysed, Caveat, Format};

/// In characters. Every node has a state, so without a bound the page could grow quadratically.
const LONGEST_STATE: usize = 1000;

/// Of one call.
const MOST_CALLEES: usize = 8;

/// Nothing is fetched, whatever the source holds.
pub(super) const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">"#;

pub(crate) struct Page<'a> {
    pub pass: Option<&'a dyn Pass>,
    pub world: World,
}

pub(crate) struct Function {
    name: String,
    span: Span,
    drawing: Drawing,
    /// The code of each node that is drawn, and the state before it.
    nodes: Vec<(Vec<Span>, Option<String>)>,
    /// Each call with a function that it is known to run.
    calls: Vec<(SyntaxId, FunctionId)>,
}

impl Format for Page<'_> {
    type Function = Function;
    type File = ();

    fn start(&self, out: &mut dyn Write) -> io::Result<()> {
        let command = svg::escape(self.pass.map_or("cfg", Pass::name));
        writeln!(out, "{HEAD}\n<title>analyze {command}</title>")?;
        writeln!(out, "<style>\n{}{}</style>", svg::STYLE, include_str!("page.css"))?;
        out.write_all(include_bytes!("body.html"))?;
        let assumptions = Vec::from_iter(super::assumptions(self.pass, self.world)).join("; ");
        if !assumptions.is_empty() {
            writeln!(out, "<p id=\"assumptions\">Note: {}</p>", svg::escape(&assumptions))?;
        }
        Ok(())
    }

    fn names_sources(&self) -> bool {
        true
    }

    fn states_world(&self) -> bool {
        true
    }

    fn draws_states(&self, cfg: &Cfg) -> bool {
        Drawing::is_worth_trying(cfg)
    }

    fn function(&self, cfg: &Cfg, report: &Report) -> Function {
        let drawing = Drawing::of_cfg(cfg, report);
        let node = |node: NodeId| {
            let spans = code(cfg, node).into_iter().map(|(_, span)| span).collect();
            (spans, report.state(node).map(|state| shorten(state, LONGEST_STATE)))
        };
        let calls = cfg.all_effects().filter(|effect| matches!(effect.action, Action::Call { .. }));
        let calls = calls.flat_map(|call| {
            cfg.call(call)
                .callees()
                .iter()
                .take(MOST_CALLEES)
                .map(move |&callee| (call.origin, callee))
        });
        Function {
            calls: calls.collect(),
            name: shorten(&cfg.function().name, LONGEST_TEXT),
            span: cfg.function().span,
            nodes: cfg.nodes().filter(|_| drawing.note().is_none()).map(node).collect(),
            drawing,
        }
    }

    fn note<'a>(&self, function: &'a Function) -> Option<&'a str> {
        function.drawing.note()
    }

    fn file(
        &self,
        analysed: &Analysed,
        functions: Vec<Function>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let ids = analysed.outlines.iter().map(|outline| outline.function);
        let indices: FxHashMap<_, _> = ids.zip(0..).collect();
        let mut sketches = Vec::new();
        if let Some(mut remarks) = Remarks::of(analysed, self.pass) {
            let calls = functions.iter().flat_map(|function| &function.calls);
            for &(call, callee) in calls.filter(|call| indices.contains_key(&call.1)) {
                remarks.add_call(call, callee);
            }
            sketches.extend(analysed.outlines.iter().map(|outline| Sketch::of(outline, &remarks)));
        }
        // Without a `<`, nothing in the data can end its element or open a comment.
        let data =
            data(analysed, &functions, &sketches, &indices).to_string().replace('<', "\\u003c");
        writeln!(out, "<template><script type=\"application/json\">{data}</script>")?;
        for (function, sketch) in functions.iter().zip(&sketches) {
            let outline = Drawing::of_picture(&sketch.picture, Effort::Thorough);
            write!(out, "{}{}", outline.inline(), function.drawing.inline())?;
        }
        writeln!(out, "</template>")
    }

    fn finish(&self, _: Vec<()>, out: &mut dyn Write) -> io::Result<Caveat> {
        writeln!(out, "<script>\n{}</script>\n</html>", include_str!("page.js"))?;
        Ok(None)
    }
}

/// `indices` says where each function stands among `functions`.
fn data(
    analysed: &Analysed,
    functions: &[Function],
    sketches: &[Sketch],
    indices: &FxHashMap<FunctionId, usize>,
) -> Value {
    let offsets = Utf16Offsets::of(analysed.source.text());
    let node = |spans: &[Span], state: Option<&str>| {
        let spans: Vec<_> = spans.iter().map(|&span| offsets.span(span)).collect();
        json!({"spans": spans, "state": state.map(|state| shorten(state, LONGEST_STATE))})
    };
    let call = |(call, callee): &(SyntaxId, FunctionId)| {
        let span = offsets.span(analysed.program?.tree().span(*call));
        Some(json!({"span": span, "callee": indices.get(callee)?}))
    };
    let function = |(function, sketch): (&Function, &Sketch)| {
        let exact = function.nodes.iter().map(|(spans, state)| node(spans, state.as_deref()));
        let outline = sketch.boxes.iter().map(|(span, state)| node(span.as_slice(), *state));
        json!({
            "name": function.name,
            "span": offsets.span(function.span),
            "nodes": exact.collect::<Value>(),
            "outline": outline.collect::<Value>(),
            "calls": function.calls.iter().filter_map(call).collect::<Value>(),
            "links": sketch.callees.iter().map(|callee| indices[callee]).collect::<Value>(),
            "remarkable": sketch.is_remarkable,
        })
    };
    let facts = analysed.all_facts().into_iter().filter_map(|fact| {
        let program = analysed.program?;
        Some(json!({
            "span": offsets.span(program.tree().span(fact.name)),
            "text": shorten(&remark(program, fact)?, LONGEST_TEXT),
            "routine": matches!(fact.claim, Claim::Live),
        }))
    });
    let message = |kind: &str, rule: Option<&str>, diagnostic: &Diagnostic, trace: &[Label]| {
        let labels = diagnostic.labels().iter().chain(trace).map(|label| match label.other_file(analysed.source) {
            None => json!({"span": offsets.span(label.span), "text": printable(&label.message)}),
            Some(path) => {
                let line = label.positions(analysed.source).0.line;
                json!({"span": null, "text": printable(&format!("{path}:{line}: {}", label.message))})
            }
        });
        json!({
            "kind": kind,
            "rule": rule,
            "span": diagnostic.span().map(|span| offsets.span(span)),
            "line": diagnostic.span().map(|span| analysed.source.position(span.start).line),
            "text": printable(diagnostic.message()),
            "help": diagnostic.help().map(printable),
            "labels": labels.collect::<Value>(),
        })
    };
    let errors = analysed.errors.iter().map(|error| message("error", None, error, &[]));
    let findings = (analysed.findings.iter()).map(|finding| {
        message("finding", Some(finding.rule.name), &finding.diagnostic, &finding.trace)
    });
    let assumption = super::assumption(analysed.assumed_never_to_return());
    let notes = analysed
        .notes
        .iter()
        .chain(&assumption)
        .map(|note| message("note", None, &Diagnostic::new(note), &[]));
    json!({
        "path": printable(analysed.source.name()),
        "text": printable(analysed.source.text()),
        "functions": functions.iter().zip(sketches).map(function).collect::<Value>(),
        "facts": facts.collect::<Value>(),
        "messages": errors.chain(findings).chain(notes).collect::<Value>(),
    })
}

/// Turns byte offsets into the offsets of JavaScript strings, which [`printable`] does not change.
///
/// It holds the end of each non-ASCII character, and how many more bytes than units lie before it.
struct Utf16Offsets(Vec<(u32, u32)>);

impl Utf16Offsets {
    fn of(text: &str) -> Self {
        let mut surplus = 0;
        let ends = text.char_indices().filter(|(_, c)| !c.is_ascii()).map(|(start, c)| {
            surplus += (c.len_utf8() - c.len_utf16()) as u32;
            ((start + c.len_utf8()) as u32, surplus)
        });
        Utf16Offsets(ends.collect())
    }

    fn span(&self, span: Span) -> [u32; 2] {
        [span.start, span.end].map(|offset| {
            let before = &self.0[..self.0.partition_point(|&(end, _)| end <= offset)];
            offset - before.last().map_or(0, |&(_, surplus)| surplus)
        })
    }
}
