//! A file's call graph, as text, as JSON and as a picture.

use std::io::{self, Write};

use semflow_framework::calls::CallGraph;
use semflow_framework::cfg::{Action, Cfg};
use semflow_framework::names::{FunctionId, VariableId};
use semflow_framework::pass::Report;
use semflow_framework::{Program, Span, printable};
use serde::Serialize;

use super::effects::excerpt;
use super::json::{self, JsonSpan, Lazy};
use super::node::{Line, LineKind, Node, NodeKind, shorten};
use super::picture::{Arrow, ArrowKind, LONGEST_TEXT, Picture};
use super::{Analysed, Caveat, Format};

/// One call in the source, over all its copies.
struct Site {
    span: Span,
    callees: Vec<FunctionId>,
    is_complete: bool,
}

/// The calls that `cfg` writes out, in the order of the source.
fn sites(cfg: &Cfg) -> Vec<Site> {
    let written =
        cfg.all_effects().filter(|own| matches!(own.action, Action::Call { args: [_, ..], .. }));
    let site = |effect| {
        let call = cfg.call(effect);
        let span = cfg.program().tree().span(effect.origin);
        Site { span, callees: call.callees().to_vec(), is_complete: call.is_complete() }
    };
    let mut sites: Vec<_> = written.map(site).collect();
    sites.sort_by_key(|site| site.span);
    sites.dedup_by(|copy, kept| {
        if copy.span == kept.span {
            kept.callees.append(&mut copy.callees);
            kept.callees.sort_unstable();
            kept.callees.dedup();
            kept.is_complete &= copy.is_complete;
        }
        copy.span == kept.span
    });
    sites
}

/// The function's name with its line, since names need not differ.
fn title(program: &Program, function: FunctionId) -> String {
    let own = program.names().function(function);
    match function {
        FunctionId::MAIN => own.name.clone(),
        _ => format!("{} (line {})", own.name, program.source().position(own.span.start).line),
    }
}

/// What the summary of `function` says, as phrases.
fn summary(file: &CallGraph, function: FunctionId) -> Vec<String> {
    let touched = |verb: &str, variables: Option<&[VariableId]>| match variables {
        _ if function == FunctionId::MAIN => None,
        Some([]) => None,
        Some(listed) => {
            let names: Vec<_> =
                listed.iter().map(|&own| file.program().variable_name(own)).collect();
            Some(format!("{verb} {}", names.join(", ")))
        }
        None => Some(format!("{verb} too many variables to list")),
    };
    let phrases = [
        file.escapes(function).then(|| "escapes".to_owned()),
        (!file.can_return(function)).then(|| "never returns".to_owned()),
        touched("reads", file.reads(function)),
        touched("writes", file.writes(function)),
    ];
    phrases.into_iter().flatten().collect()
}

fn wanted<'a>(analysed: &'a Analysed) -> impl Iterator<Item = (&'a CallGraph<'a>, &'a Cfg<'a>)> {
    let graphs = |file: &'a CallGraph| {
        analysed.functions.iter().map(move |own| (file, &file.graphs()[own.index()]))
    };
    analysed.calls.into_iter().flat_map(graphs)
}

pub(crate) struct CallsText;

impl Format for CallsText {
    type Function = ();
    type File = ();

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        for (file, cfg) in wanted(analysed) {
            let (program, source) = (file.program(), analysed.source);
            let line = source.position(cfg.function().span.start).line;
            let mut text = format!("{}:{line}: {}", source.name(), cfg.function().name);
            text.extend(
                summary(file, cfg.function_id()).iter().map(|phrase| format!("; {phrase}")),
            );
            for site in sites(cfg) {
                let callees = site.callees.iter().map(|&callee| title(program, callee));
                let callees: Vec<_> =
                    callees.chain((!site.is_complete).then(|| "unknown code".to_owned())).collect();
                let (at, code) =
                    (source.position(site.span.start), excerpt(program, site.span, 40));
                text +=
                    &format!("\n  {}:{} `{code}` -> {}", at.line, at.column, callees.join(" or "));
            }
            writeln!(out, "{}", printable(&text))?;
        }
        let assumed = super::assumption(analysed.assumed_never_to_return());
        assumed.iter().try_for_each(|note| writeln!(out, "note: {note}"))
    }

    fn finish(&self, _: Vec<()>, _: &mut dyn Write) -> io::Result<Caveat> {
        Ok(None)
    }
}

pub(crate) struct CallsJson;

#[derive(Serialize)]
struct JsonFunction<'a> {
    id: usize,
    name: &'a str,
    span: JsonSpan,
    escapes: bool,
    returns: bool,
    reads: Option<Vec<&'a str>>,
    writes: Option<Vec<&'a str>>,
    calls: Vec<JsonCall>,
}

#[derive(Serialize)]
struct JsonCall {
    span: JsonSpan,
    callees: Vec<usize>,
    complete: bool,
}

impl Format for CallsJson {
    type Function = ();
    type File = ();

    const BETWEEN_FILES: &'static str = json::BETWEEN_FILES;

    fn start(&self, out: &mut dyn Write) -> io::Result<()> {
        json::start(None, out)
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        fn function<'a>((file, cfg): (&'a CallGraph<'a>, &'a Cfg<'a>)) -> JsonFunction<'a> {
            let (program, id) = (file.program(), cfg.function_id());
            let names = |listed: &[VariableId]| {
                listed.iter().map(|&own| program.variable_name(own)).collect()
            };
            let call = |site: Site| JsonCall {
                span: JsonSpan::new(program.source(), site.span),
                callees: site.callees.iter().map(|callee| callee.index()).collect(),
                complete: site.is_complete,
            };
            JsonFunction {
                id: id.index(),
                name: &cfg.function().name,
                span: JsonSpan::new(program.source(), cfg.function().span),
                escapes: file.escapes(id),
                returns: file.can_return(id),
                reads: file.reads(id).map(names),
                writes: file.writes(id).map(names),
                calls: sites(cfg).into_iter().map(call).collect(),
            }
        }
        json::start_file(analysed, out)?;
        json::write_field("functions", &Lazy(|| wanted(analysed).map(function)), out)?;
        json::finish_file(analysed, out)
    }

    fn finish(&self, _: Vec<()>, out: &mut dyn Write) -> io::Result<Caveat> {
        json::finish(out)
    }
}

/// One picture for each file, all described by one function.
pub(crate) struct CallsPictures(pub super::picture::Describe);

impl Format for CallsPictures {
    type Function = ();
    type File = Option<Picture>;

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, _: &mut dyn Write) -> io::Result<Self::File> {
        Ok(analysed.calls.map(|file| picture(file, analysed.functions)))
    }

    fn finish(&self, files: Vec<Self::File>, out: &mut dyn Write) -> io::Result<Caveat> {
        self.0(&files.into_iter().flatten().collect::<Vec<_>>(), out)
    }
}

/// The `callers` and their callees. A dashed arrow leads to or from unknown code.
fn picture(file: &CallGraph, callers: &[FunctionId]) -> Picture {
    const WIDTH: usize = 44;
    let line = |kind, text: &str| Line { kind, text: shorten(text, WIDTH) };
    let node = |function: Option<FunctionId>| {
        let name = function.map_or("unknown code".to_owned(), |own| title(file.program(), own));
        let phrases = function.map(|own| summary(file, own)).unwrap_or_default();
        let phrases = phrases.iter().map(|phrase| line(LineKind::Effect, phrase));
        let kind = match function {
            Some(FunctionId::MAIN) => NodeKind::Entry,
            Some(_) => NodeKind::Plain,
            None => NodeKind::Exit,
        };
        Node {
            kind,
            heading: String::new(),
            lines: std::iter::once(line(LineKind::Code, &name)).chain(phrases).collect(),
        }
    };
    let mut edges = Vec::new();
    for &caller in callers {
        for site in sites(&file.graphs()[caller.index()]) {
            let callees =
                site.callees.iter().copied().map(Some).chain((!site.is_complete).then_some(None));
            edges.extend(callees.map(|callee| (Some(caller), callee)));
        }
        edges.extend(file.escapes(caller).then_some((None, Some(caller))));
    }
    edges.sort_unstable();
    edges.dedup();
    let order = |function: &Option<FunctionId>| (function.is_none(), *function);
    let ends = edges.iter().flat_map(|&(from, to)| [from, to]);
    let mut shown: Vec<_> = callers.iter().copied().map(Some).chain(ends).collect();
    shown.sort_unstable_by_key(order);
    shown.dedup();
    let index = |function| shown.partition_point(|own| order(own) < order(&function));
    let arrow = |&(from, to): &(Option<FunctionId>, Option<FunctionId>)| Arrow {
        from: index(from),
        to: index(to),
        label: String::new(),
        kind: if from.and(to).is_some() { ArrowKind::Plain } else { ArrowKind::Jump },
    };
    Picture {
        title: shorten(file.program().source().name(), LONGEST_TEXT),
        arrows: edges.iter().map(arrow).collect(),
        nodes: shown.iter().copied().map(node).collect(),
    }
}
