//! Graphs as text: a line for each node, with its effects below it.

use std::fmt::Write as _;
use std::io::{self, Write};

use semflow_framework::cfg::Cfg;
use semflow_framework::pass::Report;
use semflow_framework::printable;

use super::effects::{effect, excerpt};
use super::{Analysed, Format};

pub(crate) struct GraphText;

impl Format for GraphText {
    type Function = String;
    type File = Vec<String>;

    fn function(&self, cfg: &Cfg, _: &Report) -> String {
        let (program, function) = (cfg.program(), cfg.function());
        let (source, entry, exit) = (program.source(), cfg.entry().index(), cfg.exit().index());
        let line = source.position(function.span.start).line;
        let mut text = format!(
            "{}:{line}: {}, from node {entry} to node {exit}\n",
            source.name(),
            function.name
        );
        for node in cfg.nodes() {
            let (at, construct) = (
                source.position(cfg.span(node).start),
                program.tree().constructor_name(cfg.construct(node)),
            );
            let _ = write!(
                text,
                "{:>5}  {} {construct} {}:{}",
                node.index(),
                cfg.role(node).name(),
                at.line,
                at.column
            );
            let _ = write!(text, " `{}`", excerpt(program, cfg.span(node), 40));
            for (index, edge) in cfg.outgoing(node).enumerate() {
                let _ =
                    write!(text, "{} {}", if index == 0 { "  ->" } else { "," }, edge.to.index());
                text.extend(edge.label().map(|label| format!(" ({label})")));
            }
            text.extend(
                cfg.effects(node).map(|own| format!("\n         {}", effect(program, own))),
            );
            text.push('\n');
        }
        printable(&text) + "\n"
    }

    fn file(&self, _: &Analysed, functions: Vec<String>) -> Vec<String> {
        functions
    }

    fn write(
        &self,
        files: impl Iterator<Item = Vec<String>>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        files.flatten().try_for_each(|function| out.write_all(function.as_bytes()))
    }
}
