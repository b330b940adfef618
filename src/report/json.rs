//! JSON, as `docs/cli.md` describes it.

use std::io::{self, Write};

use semflow_framework::cfg::{Action, Cfg, Effect, Operand};
use semflow_framework::names::Usage;
use semflow_framework::pass::{Claim, Fact, Finding, Pass, Report};
use semflow_framework::{Constant, Diagnostic, Program, Source, Span};
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::{Analysed, Format};

pub(crate) const JSON_VERSION: u32 = 1;

pub(crate) struct Json<'a> {
    /// Without one, graphs are printed.
    pub pass: Option<&'a dyn Pass>,
}

impl Format for Json<'_> {
    type Function = Vec<u8>;
    /// The pieces of its text, which are not copied together as they may be large.
    type File = Vec<Vec<u8>>;

    fn function(&self, cfg: &Cfg, _: &Report) -> Vec<u8> {
        if self.pass.is_some() { Vec::new() } else { to_bytes(&function(cfg)) }
    }

    fn file(&self, analysed: &Analysed, functions: Vec<Vec<u8>>) -> Self::File {
        let Analysed { source, language, program, notes, .. } = analysed;
        let facts = || analysed.facts.iter().filter_map(|own| Some(fact((*program)?, own)));
        let findings = || analysed.findings.iter().map(|own| finding(source, own));
        let mut text = to_bytes(&File {
            path: source.name(),
            language: *language,
            facts: self.pass.map(|_| Lazy(facts)),
            findings: self.pass.map(|_| Lazy(findings)),
            errors: JsonMessage::all(source, &analysed.errors),
            notes,
        });
        if self.pass.is_some() {
            return vec![text];
        }
        // The functions are text already, so they are spliced in before the closing brace.
        text.pop();
        let mut pieces = vec![text, b",\"functions\":[".to_vec()];
        for (index, function) in functions.into_iter().enumerate() {
            pieces.extend((index > 0).then(|| b",".to_vec()).into_iter().chain([function]));
        }
        pieces.push(b"]}".to_vec());
        pieces
    }

    fn write(
        &self,
        files: impl Iterator<Item = Self::File>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        write!(out, "{{\"version\":{JSON_VERSION},")?;
        if let Some(assumptions) = self.pass.and_then(Pass::assumptions) {
            write!(out, "\"assumptions\":{},", Value::from(assumptions))?;
        }
        out.write_all(b"\"files\":[")?;
        for (index, pieces) in files.enumerate() {
            out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
            pieces.iter().try_for_each(|piece| out.write_all(piece))?;
        }
        out.write_all(b"\n]}\n")
    }
}

fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("these types have string keys and cannot fail to serialise")
}

/// A list whose items are made while it is written.
struct Lazy<F>(F);

impl<I: IntoIterator<Item: Serialize>, F: Fn() -> I> Serialize for Lazy<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

#[derive(Serialize)]
struct File<'a, Facts, Findings> {
    path: &'a str,
    language: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    facts: Option<Facts>,
    #[serde(skip_serializing_if = "Option::is_none")]
    findings: Option<Findings>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    errors: Vec<JsonMessage<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: &'a Vec<String>,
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
        let (start, end) = source.positions(span);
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
    span: JsonSpan,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'a str>,
    message: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    labels: Vec<JsonMessage<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
}

impl<'a> JsonMessage<'a> {
    pub fn all(source: &Source, diagnostics: &'a [Diagnostic]) -> Vec<Self> {
        diagnostics.iter().map(|diagnostic| Self::of(source, diagnostic)).collect()
    }

    /// A message about a whole file stands at its start.
    fn of(source: &Source, diagnostic: &'a Diagnostic) -> Self {
        let bare = |span, message| JsonMessage {
            span: JsonSpan::new(source, span),
            rule: None,
            message,
            labels: Vec::new(),
            help: None,
        };
        let labels =
            diagnostic.labels().iter().map(|label| bare(label.span, &label.message)).collect();
        JsonMessage {
            labels,
            help: diagnostic.help(),
            ..bare(diagnostic.span().unwrap_or_default(), diagnostic.message())
        }
    }
}

fn finding<'a>(source: &Source, finding: &'a Finding) -> JsonMessage<'a> {
    JsonMessage { rule: Some(finding.rule.name), ..JsonMessage::of(source, &finding.diagnostic) }
}

/// `constant` as JSON, which has no bytes that are not text and no infinite numbers.
fn constant(constant: &Constant) -> Option<Value> {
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

pub(super) fn state_name(claim: &Claim) -> &'static str {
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
        variable: &'a str,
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
    JsonFact { span: span(fact.name), variable: program.tree().name(fact.name), state, value }
}

fn function<'a>(cfg: &'a Cfg) -> impl Serialize + 'a {
    #[derive(Serialize)]
    struct JsonFunction<'a, Nodes, Edges> {
        name: &'a str,
        span: JsonSpan,
        entry: usize,
        exit: usize,
        nodes: Nodes,
        edges: Edges,
    }
    #[derive(Serialize)]
    struct JsonNode<'a, Effects> {
        id: usize,
        role: &'static str,
        construct: &'a str,
        span: JsonSpan,
        effects: Effects,
    }
    #[derive(Serialize)]
    struct JsonEdge {
        from: usize,
        to: usize,
        label: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        test: Option<JsonOperand>,
    }
    let program = cfg.program();
    let node = move |node: semflow_framework::cfg::NodeId| JsonNode {
        id: node.index(),
        role: cfg.role(node).name(),
        construct: program.tree().constructor_name(cfg.construct(node)),
        span: JsonSpan::new(program.source(), cfg.span(node)),
        effects: Lazy(move || cfg.effects(node).map(move |own| effect(program, own))),
    };
    let edge = move |edge: semflow_framework::cfg::Edge| JsonEdge {
        from: edge.from.index(),
        to: edge.to.index(),
        label: edge.label(),
        test: edge.guard.map(|guard| operand(program, &guard.value)),
    };
    JsonFunction {
        name: &cfg.function().name,
        span: JsonSpan::new(program.source(), cfg.function().span),
        entry: cfg.entry().index(),
        exit: cfg.exit().index(),
        nodes: Lazy(move || cfg.nodes().map(node)),
        edges: Lazy(move || cfg.edges().map(edge)),
    }
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum JsonOperand {
    Temp(usize),
    Constant(Value),
    Syntax(JsonSpan),
    Unknown(()),
}

fn operand(program: &Program, operand: &Operand) -> JsonOperand {
    match operand {
        Operand::Temp(temp) => JsonOperand::Temp(temp.index()),
        Operand::Constant(known) => {
            constant(known).map_or(JsonOperand::Unknown(()), JsonOperand::Constant)
        }
        Operand::Syntax(node) => {
            JsonOperand::Syntax(JsonSpan::new(program.source(), program.tree().span(*node)))
        }
        _ => JsonOperand::Unknown(()),
    }
}

fn effect<'a>(program: &'a Program, effect: Effect<'a>) -> impl Serialize + 'a {
    #[derive(Serialize)]
    struct JsonEffect<'a, Args> {
        kind: &'static str,
        span: JsonSpan,
        #[serde(skip_serializing_if = "Option::is_none")]
        primitive: Option<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        variable: Option<&'a str>,
        args: Args,
        #[serde(skip_serializing_if = "Option::is_none")]
        result: Option<usize>,
    }
    let (kind, name) = match effect.action {
        Action::Read { name, .. } => ("read", Some(name)),
        Action::Write { name, is_default, .. } => {
            (if is_default { "declare" } else { "write" }, Some(name))
        }
        Action::Copy { .. } => ("copy", None),
        Action::Compute(_) => ("compute", None),
        Action::Input(_) => ("input", None),
        Action::Output(_) => ("output", None),
        Action::Call { .. } => ("call", None),
        _ => ("heap", None),
    };
    // An access that sugar introduced points at the construct that did, and not at a name.
    let written = name.filter(|&name| program.names().usage(name) != Some(Usage::Bind));
    JsonEffect {
        kind,
        span: JsonSpan::new(
            program.source(),
            program.tree().span(written.unwrap_or(effect.origin)),
        ),
        primitive: effect.primitive.map(|id| program.signature().primitive(id).name.as_str()),
        variable: name.map(|name| program.tree().name(name)),
        args: Lazy(move || effect.operands().iter().map(move |arg| operand(program, arg))),
        result: effect.result().map(|temp| temp.index()),
    }
}
