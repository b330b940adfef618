//! The results of a pass as JSON, as `docs/cli.md` describes it, and what all JSON has in common.

use std::io::{self, BufWriter, Write};

use semflow_framework::calls::World;
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Claim, Fact, Finding, Pass, Report};
use semflow_framework::{Constant, Diagnostic, Label, Position, Program, Source, Span};
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::{Analysed, Caveat, Format};

pub(crate) const JSON_VERSION: u32 = 1;
pub(super) const BETWEEN_FILES: &str = ",\n";

pub(crate) struct Json<'a> {
    pub pass: &'a dyn Pass,
    pub world: World,
}

impl Format for Json<'_> {
    type Function = ();
    type File = ();

    fn between_files(&self) -> &'static str {
        BETWEEN_FILES
    }

    fn states_world(&self) -> bool {
        true
    }

    fn start(&self, out: &mut dyn Write) -> io::Result<()> {
        start(Some(self.world), self.pass.assumptions(), out)
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        let facts = || analysed.facts.iter().filter_map(|said| Some(fact(analysed.program?, said)));
        let findings = || analysed.findings.iter().map(|found| finding(analysed.source, found));
        start_file(analysed, out)?;
        write_field("facts", &Lazy(facts), out)?;
        if let Some(program) = analysed.program.filter(|_| !analysed.fields.is_empty()) {
            write_field(
                "fields",
                &Lazy(|| analysed.fields.iter().map(|field| fact(program, field))),
                out,
            )?;
        }
        write_field("findings", &Lazy(findings), out)?;
        finish_file(analysed, out)
    }

    fn finish(&self, _: Vec<()>, out: &mut dyn Write) -> io::Result<Caveat> {
        finish(out)
    }
}

pub(super) fn start(
    world: Option<World>,
    assumptions: Option<&str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "{{\"version\":{JSON_VERSION}")?;
    if let Some(world) = world {
        write_field("world", &world.name(), out)?;
    }
    if let Some(assumptions) = assumptions {
        write_field("assumptions", &assumptions, out)?;
    }
    out.write_all(b",\"files\":[\n")
}

pub(super) fn start_file(analysed: &Analysed, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"path\":{}", Value::from(analysed.source.name()))?;
    write_field("language", &analysed.language, out)
}

pub(super) fn finish_file(analysed: &Analysed, out: &mut dyn Write) -> io::Result<()> {
    if !analysed.errors.is_empty() {
        write_field("errors", &JsonMessage::all(analysed.source, &analysed.errors), out)?;
    }
    if let Some(assumption) = super::assumption(analysed.assumed_never_to_return()) {
        write_field("assumptions", &assumption, out)?;
    }
    if !analysed.notes.is_empty() {
        write_field("notes", &analysed.notes, out)?;
    }
    out.write_all(b"}")
}

pub(super) fn finish(out: &mut dyn Write) -> io::Result<Caveat> {
    out.write_all(b"\n]}\n")?;
    Ok(None)
}

/// Adds a field to an object that is open and has one already.
pub(super) fn write_field(
    name: &str,
    value: &impl Serialize,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, ",\"{name}\":")?;
    write_json(value, out)
}

pub(super) fn write_json(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    // The pieces are tiny, and this spares each a dynamic call.
    let mut buffer = BufWriter::new(out);
    serde_json::to_writer(&mut buffer, value)?;
    buffer.into_inner().map(drop).map_err(io::IntoInnerError::into_error)
}

/// A list whose items are made while it is written.
pub(super) struct Lazy<F>(pub F);

impl<I: IntoIterator<Item: Serialize>, F: Fn() -> I> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

#[derive(Serialize)]
pub(super) struct JsonSpan {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl JsonSpan {
    pub fn new(source: &Source, span: Span) -> Self {
        Self::between(source.positions(span))
    }

    fn between((start, end): (Position, Position)) -> Self {
        JsonSpan {
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
        }
    }
}

#[derive(Serialize)]
pub(crate) struct JsonMessage<'a> {
    /// That of a label in another file.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<&'a str>,
    span: JsonSpan,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'a str>,
    message: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    labels: Vec<JsonMessage<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    trace: Vec<JsonMessage<'a>>,
}

impl<'a> JsonMessage<'a> {
    pub fn all(source: &Source, diagnostics: &'a [Diagnostic]) -> Vec<Self> {
        diagnostics.iter().map(|diagnostic| Self::of(source, diagnostic)).collect()
    }

    /// A message about a whole file stands at its start.
    fn of(source: &Source, diagnostic: &'a Diagnostic) -> Self {
        JsonMessage {
            labels: Self::labels(source, diagnostic.labels()),
            help: diagnostic.help(),
            ..Self::bare(
                JsonSpan::new(source, diagnostic.span().unwrap_or_default()),
                diagnostic.message(),
            )
        }
    }

    fn bare(span: JsonSpan, message: &'a str) -> Self {
        JsonMessage {
            path: None,
            span,
            rule: None,
            message,
            labels: Vec::new(),
            help: None,
            trace: Vec::new(),
        }
    }

    fn labels(source: &Source, labels: &'a [Label]) -> Vec<Self> {
        let label = |label: &'a Label| JsonMessage {
            path: label.other_file(source),
            ..Self::bare(JsonSpan::between(label.positions(source)), &label.message)
        };
        labels.iter().map(label).collect()
    }
}

fn finding<'a>(source: &Source, finding: &'a Finding) -> JsonMessage<'a> {
    let trace = JsonMessage::labels(source, &finding.trace);
    JsonMessage {
        rule: Some(finding.rule.name),
        trace,
        ..JsonMessage::of(source, &finding.diagnostic)
    }
}

/// `constant` as JSON, which has no bytes that are not text and no infinite numbers.
pub(super) fn constant(constant: &Constant) -> Option<Value> {
    match constant {
        Constant::Nil => Some(Value::Null),
        Constant::Bool(value) => Some((*value).into()),
        Constant::Int(value) => Some((*value).into()),
        Constant::Float(bits) => {
            serde_json::Number::from_f64(f64::from_bits(*bits)).map(Value::Number)
        }
        Constant::Text(bytes) => std::str::from_utf8(bytes).ok().map(Value::from),
        _ => None,
    }
}

pub(crate) fn state_name(claim: &Claim) -> &'static str {
    match claim {
        Claim::Constant(_) => "constant",
        Claim::Unreachable => "unreachable",
        Claim::Live => "live",
        Claim::Dead => "dead",
        Claim::Reached(_) => "reached",
        Claim::Described(_) => "described",
        _ => "unknown",
    }
}

fn fact<'a>(program: &'a Program, fact: &Fact) -> impl Serialize + use<'a> {
    #[derive(Serialize)]
    struct JsonFact<'a> {
        span: JsonSpan,
        #[serde(skip_serializing_if = "Option::is_none")]
        variable: Option<&'a str>,
        /// The source of an expression that reads a field.
        #[serde(skip_serializing_if = "Option::is_none")]
        text: Option<&'a str>,
        state: &'static str,
        #[serde(skip_serializing_if = "Option::is_none")]
        value: Option<Value>,
    }
    let span = |node| JsonSpan::new(program.source(), program.tree().span(node));
    let value = match &fact.claim {
        Claim::Constant(known) => constant(known),
        Claim::Described(description) => Some(Value::from(&**description)),
        Claim::Reached(reaching) => Some(serde_json::json!({
            "writes": reaching.writes.iter().map(|&write| span(write)).collect::<Vec<_>>(),
            "more": reaching.has_more, "entry": reaching.from_entry, "call": reaching.from_call,
        })),
        _ => None,
    };
    let is_inexpressible = matches!(fact.claim, Claim::Constant(_)) && value.is_none();
    let state = state_name(if is_inexpressible { &Claim::Unknown } else { &fact.claim });
    let variable = program.tree().symbol(fact.name).map(|_| program.tree().name(fact.name));
    let text = variable.is_none().then(|| program.source().slice(program.tree().span(fact.name)));
    JsonFact { span: span(fact.name), variable, text, state, value }
}
