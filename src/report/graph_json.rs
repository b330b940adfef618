//! Graphs as JSON, as `docs/cli.md` describes it.

use std::io::{self, Write};

use semflow_framework::Program;
use semflow_framework::cfg::{Action, Cfg, Effect, Operand};
use semflow_framework::names::Usage;
use semflow_framework::pass::Report;
use serde::Serialize;
use serde_json::Value;

use super::json::{self, JsonSpan, Lazy, constant, write_json};
use super::{Analysed, Caveat, Format};

pub(crate) struct GraphJson;

impl Format for GraphJson {
    type Function = ();
    type File = ();

    fn between_files(&self) -> &'static str {
        json::BETWEEN_FILES
    }

    fn between_graphs(&self) -> Option<&'static str> {
        Some(",")
    }

    fn start(&self, out: &mut dyn Write) -> io::Result<()> {
        json::start(None, None, out)
    }

    fn start_file(&self, analysed: &Analysed, out: &mut dyn Write) -> io::Result<()> {
        json::start_file(analysed, out)?;
        out.write_all(b",\"functions\":[")
    }

    fn graph(&self, cfg: &Cfg, out: &mut dyn Write) -> io::Result<()> {
        write_json(&function(cfg), out)
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(b"]")?;
        json::finish_file(analysed, out)
    }

    fn finish(&self, _: Vec<()>, out: &mut dyn Write) -> io::Result<Caveat> {
        json::finish(out)
    }
}

#[derive(Serialize)]
pub(super) struct JsonFunction<'a, Nodes, Edges> {
    pub name: &'a str,
    pub span: JsonSpan,
    pub entry: usize,
    pub exit: usize,
    pub nodes: Nodes,
    pub edges: Edges,
}

#[derive(Serialize)]
pub(super) struct JsonNode<'a, Effects> {
    pub id: usize,
    pub role: &'static str,
    pub construct: &'a str,
    pub span: JsonSpan,
    pub effects: Effects,
}

#[derive(Serialize)]
pub(super) struct JsonEdge {
    pub from: usize,
    pub to: usize,
    pub label: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub test: Option<JsonOperand>,
    /// Only outlines say so.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub possible: bool,
}

fn function<'a>(cfg: &'a Cfg) -> impl Serialize + 'a {
    let program = cfg.program();
    let node = move |node: semflow_framework::cfg::NodeId| JsonNode {
        id: node.index(),
        role: cfg.role(node).name(),
        construct: program.tree().constructor_name(cfg.construct(node)),
        span: JsonSpan::new(program.source(), cfg.span(node)),
        effects: Lazy(move || cfg.effects(node).map(move |done| effect(program, done))),
    };
    let edge = move |edge: semflow_framework::cfg::Edge| JsonEdge {
        from: edge.from.index(),
        to: edge.to.index(),
        label: edge.label(),
        test: edge.guard.map(|guard| operand(program, &guard.value)),
        possible: false,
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
pub(super) enum JsonOperand {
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
