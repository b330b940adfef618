//! The formats of `--outline`. They write when a file is done, as only then are its findings final.

mod picture;
mod quote;

use std::io::{self, Write};

pub(super) use picture::{Remarks, Sketch};
use semflow_framework::cfg::Cfg;
use semflow_framework::pass::{Pass, Report};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Program, Span, printable};
use serde_json::json;

use super::graph_json::{GraphJson, JsonEdge, JsonFunction, JsonNode};
use super::json::{self, JsonSpan, write_json};
use super::layout::Effort;
use super::picture::{Describe, Picture};
use super::svg::{self, Drawing};
use super::{Analysed, Caveat, Format};
use crate::outline::{Link, Outline, Reason};

/// States are made for every node of the exact graph, which past this size takes too long.
const MOST_NODES_WITH_STATES: usize = 20_000;

/// The role, the construct and the source of a step, as other graphs give them for a node.
fn describe(program: &Program, outline: &Outline, step: usize) -> (&'static str, SyntaxId, Span) {
    let code = program.names().function(outline.function).code;
    match outline.steps[step].place.map(|place| outline.place(place)) {
        Some(shown) => {
            (if shown.is_statement() { "enter" } else { "inner" }, shown.construct, shown.span)
        }
        None => (if step == 0 { "enter" } else { "exit" }, code, program.tree().span(code)),
    }
}

pub(crate) struct OutlineText;

impl Format for OutlineText {
    type Function = ();
    type File = ();

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        let Some(program) = analysed.program else { return Ok(()) };
        let write = |outline| out.write_all(printable(&text(program, outline)).as_bytes());
        analysed.outlines.iter().try_for_each(write)
    }

    fn finish(&self, _: Vec<()>, _: &mut dyn Write) -> io::Result<Caveat> {
        Ok(None)
    }
}

fn text(program: &Program, outline: &Outline) -> String {
    let (source, function) = (program.source(), program.names().function(outline.function));
    let (line, exit) = (source.position(function.span.start).line, outline.exit());
    let mut text =
        format!("{}:{line}: {}, from node 0 to node {exit}\n", source.name(), function.name);
    let mut links = outline.links.iter().peekable();
    for (index, step) in outline.steps.iter().enumerate() {
        text += &match step.place.map(|place| outline.place(place)) {
            Some(place) => {
                let at = source.position(place.span.start);
                format!("{index:>5}  {}:{} `{}`", at.line, at.column, quote::line(program, place))
            }
            None => format!("{index:>5}  {}", if index == 0 { "entry" } else { "exit" }),
        };
        let leaving = std::iter::from_fn(|| links.next_if(|link| link.from == index));
        for (position, Link { to, reason, .. }) in leaving.enumerate() {
            text += &format!("{} {to}", if position == 0 { "  ->" } else { "," });
            let may = if matches!(reason, Reason::Possible(_)) { "may " } else { "" };
            text.extend(reason.label().map(|label| format!(" ({may}{label})")));
        }
        text.push('\n');
    }
    text + "\n"
}

pub(crate) struct OutlineJson;

impl Format for OutlineJson {
    type Function = ();
    type File = ();

    fn between_files(&self) -> &'static str {
        json::BETWEEN_FILES
    }

    fn start(&self, out: &mut dyn Write) -> io::Result<()> {
        GraphJson.start(out)
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, out: &mut dyn Write) -> io::Result<()> {
        GraphJson.start_file(analysed, out)?;
        for (index, outline) in analysed.outlines.iter().enumerate() {
            out.write_all(if index > 0 { b"," } else { b"" })?;
            analysed.program.map_or(Ok(()), |program| write_function(program, outline, out))?;
        }
        GraphJson.file(analysed, Vec::new(), out)
    }

    fn finish(&self, _: Vec<()>, out: &mut dyn Write) -> io::Result<Caveat> {
        json::finish(out)
    }
}

fn write_function(program: &Program, outline: &Outline, out: &mut dyn Write) -> io::Result<()> {
    let node = |id| {
        let (role, construct, span) = describe(program, outline, id);
        let construct = program.tree().constructor_name(construct);
        let span = JsonSpan::new(program.source(), span);
        JsonNode { id, role, construct, span, effects: json!([]) }
    };
    let edge = |link: &Link| JsonEdge {
        from: link.from,
        to: link.to,
        label: link.reason.label().map(str::to_owned),
        test: None,
        possible: matches!(link.reason, Reason::Possible(_)),
    };
    let function = program.names().function(outline.function);
    let function = JsonFunction {
        name: &function.name,
        span: JsonSpan::new(program.source(), function.span),
        entry: 0,
        exit: outline.exit(),
        nodes: (0..outline.steps.len()).map(node).collect::<Vec<_>>(),
        edges: outline.links.iter().map(edge).collect::<Vec<_>>(),
    };
    write_json(&function, out)
}

pub(crate) struct OutlinePictures<'a> {
    pub pass: Option<&'a dyn Pass>,
    /// Without it, they are drawn as SVG.
    pub describe: Option<Describe>,
}

impl Format for OutlinePictures<'_> {
    type Function = ();
    type File = (Vec<Picture>, Vec<Drawing>);

    fn draws_states(&self, cfg: &Cfg) -> bool {
        cfg.nodes().len() <= MOST_NODES_WITH_STATES
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, analysed: &Analysed, _: Vec<()>, _: &mut dyn Write) -> io::Result<Self::File> {
        let Some(remarks) = Remarks::of(analysed, self.pass) else { return Ok(Default::default()) };
        let pictures =
            analysed.outlines.iter().map(|outline| Sketch::of(outline, &remarks).picture);
        Ok(match self.describe {
            Some(_) => (pictures.collect(), Vec::new()),
            None => (
                Vec::new(),
                pictures.map(|picture| Drawing::of_picture(&picture, Effort::Thorough)).collect(),
            ),
        })
    }

    fn finish(&self, files: Vec<Self::File>, out: &mut dyn Write) -> io::Result<Caveat> {
        let (pictures, drawings): (Vec<_>, Vec<_>) = files.into_iter().unzip();
        match self.describe {
            Some(describe) => describe(&pictures.into_iter().flatten().collect::<Vec<_>>(), out),
            None => svg::with_notes(&drawings.into_iter().flatten().collect::<Vec<_>>(), out),
        }
    }
}
