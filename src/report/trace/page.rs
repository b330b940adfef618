//! A trace as one self-contained page, which steps forwards and back.
//!
//! The page holds its steps as JSON and an `<svg>` for each function that runs. `page.js` shows one
//! step at a time.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Write};

use rustc_hash::FxHashMap;
use semflow_derive::run::{Ending, Event, Outcome, Run, Step, Watcher};
use semflow_derive::{Language, Mode, Stage};
use semflow_framework::pass::Report;
use semflow_framework::{Diagnostic, Program, Span, printable};
use serde_json::{Value, json};

use super::Printed;
use crate::report::node::shorten;
use crate::report::page::HEAD;
use crate::report::svg::{self, Drawing};
use crate::verify::Paths;
use crate::{GraphKind, Graphs};

/// A run that takes more steps is cut off.
const MOST_STEPS: usize = 10_000;

/// In characters: a term, a variable's value, and what one step prints.
const LONGEST_TERM: usize = 240;
const LONGEST_VALUE: usize = 120;
const LONGEST_OUTPUT: usize = 2000;

struct Recorder<'a> {
    program: &'a Program,
    printed: &'a Printed,
    paths: Paths<'a>,
    /// By function.
    drawings: BTreeMap<usize, Drawing>,
    /// Numbers each name with a value. Steps share most of them.
    bindings: FxHashMap<[String; 2], usize>,
    steps: Vec<Value>,
}

/// Runs `program`, and writes the page of its steps.
pub(crate) fn trace_page(
    run: &Run,
    (language, program): (&Language, &Program),
    input: &mut dyn BufRead,
    out: &mut dyn Write,
) -> io::Result<Result<Outcome, Diagnostic>> {
    let kind = if program.signature().has_statements() { GraphKind::Stmt } else { GraphKind::Expr };
    let graphs = Graphs::new(kind, Mode::default());
    let graphs =
        program.names().functions().flat_map(|function| graphs.build(language, program, function));
    let (printed, paths) = (Printed::default(), Paths::new("", graphs.collect()));
    let (drawings, bindings, steps) = Default::default();
    let mut recorder = Recorder { program, printed: &printed, paths, drawings, bindings, steps };
    let mut outcome = match run.watch(input, &mut &printed, &mut recorder) {
        Ok(outcome) => outcome,
        error => return Ok(error),
    };
    // Without a `<`, nothing in the data can end its element or open a comment.
    let data = recorder.data(language, &outcome.ending).to_string().replace('<', "\\u003c");
    let title = svg::escape(&printable(program.source().name()));
    writeln!(out, "{HEAD}\n<title>{title}: trace</title>")?;
    writeln!(out, "<style>\n{}{}</style>", svg::STYLE, include_str!("page.css"))?;
    out.write_all(include_bytes!("body.html"))?;
    for (function, drawing) in &recorder.drawings {
        writeln!(out, "<template id=\"graph-{function}\">{}</template>", drawing.inline())?;
    }
    writeln!(out, "<script id=\"data\" type=\"application/json\">{data}</script>")?;
    writeln!(out, "<script>\n{}</script>\n</html>", include_str!("page.js"))?;
    if recorder.has_seen_enough() && outcome.ending == Ending::CutOff {
        let message = "the run was cut off after 10,000 steps, which is the limit of a page";
        outcome.ending = Ending::Failed(Diagnostic::new(message));
    }
    Ok(Ok(outcome))
}

impl Recorder<'_> {
    fn data(&self, language: &Language, ending: &Ending) -> Value {
        let (text, span) = match ending {
            Ending::Failed(error) => {
                (format!("The run has failed: {}", error.message()), error.span())
            }
            Ending::CutOff => ("The run was cut off here.".to_owned(), None),
            _ => ("The run has finished.".to_owned(), None),
        };
        let mut bindings: Vec<_> = self.bindings.iter().collect();
        bindings.sort_by_key(|binding| binding.1);
        let rules =
            language.semantics().ok().and_then(|semantics| semantics.show(Stage::Rules, None).ok());
        let rules = rules.iter().flat_map(|rules| rules.lines()).filter_map(|line| {
            let (name, rule) = line.split_once("rule ")?.1.split_once(' ')?;
            Some((name, rule.trim()))
        });
        json!({
            "path": printable(self.program.source().name()),
            "text": printable(self.program.source().text()),
            "rules": rules.collect::<BTreeMap<_, _>>(),
            "bindings": bindings.iter().map(|binding| binding.0).collect::<Vec<_>>(),
            "steps": self.steps,
            "end": {"text": printable(&text), "span": span.map(|span| self.span(span)), "printed": self.output()},
        })
    }

    /// The line and the column of each end of `span`.
    fn span(&self, span: Span) -> Value {
        let [start, end] =
            [span.start, span.end].map(|offset| self.program.source().position(offset));
        json!([start.line, start.column, end.line, end.column])
    }

    fn output(&self) -> String {
        let mut text = self.printed.take();
        if let Some((end, _)) = text.char_indices().nth(LONGEST_OUTPUT) {
            text.replace_range(end.., "…\n");
        }
        text
    }
}

impl Watcher for Recorder<'_> {
    fn see(&mut self, event: Event) {
        // If the run leaves its graph, the rest of that call has no node. `verify` says why.
        let _ = self.paths.follow(event);
    }

    fn step(&mut self, step: &Step) {
        let node = self.paths.position().map(|(cfg, node)| {
            let function = cfg.function_id().index();
            self.drawings
                .entry(function)
                .or_insert_with(|| Drawing::of_cfg(cfg, &Report::default()));
            [function, node.index()]
        });
        let variables = step.variables().into_iter().map(|(variable, value)| {
            let binding = [self.program.variable_name(variable), &value]
                .map(|text| shorten(text, LONGEST_VALUE));
            let next = self.bindings.len();
            *self.bindings.entry(binding).or_insert(next)
        });
        let variables: Vec<_> = variables.collect();
        self.steps.push(json!({
            "rule": step.rule(),
            "span": self.span(self.program.tree().span(step.origin())),
            "term": step.term(LONGEST_TERM),
            "result": step.result(LONGEST_TERM),
            "variables": variables,
            "node": node,
            "printed": self.output(),
        }));
    }

    fn has_seen_enough(&self) -> bool {
        self.steps.len() >= MOST_STEPS
    }
}
