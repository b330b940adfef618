//! Graphs as text: a line for each node, with its effects below it.

use std::fmt::Write as _;
use std::io::{self, Write};

use semflow_framework::cfg::Cfg;
use semflow_framework::pass::Report;
use semflow_framework::printable;

use super::effects::{effect, excerpt};
use super::{Analysed, Caveat, Format};

pub(crate) struct GraphText;

impl Format for GraphText {
    type Function = ();
    type File = ();

    fn between_graphs(&self) -> Option<&'static str> {
        Some("")
    }

    fn graph(&self, cfg: &Cfg, out: &mut dyn Write) -> io::Result<()> {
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
                cfg.effects(node).map(|done| format!("\n         {}", effect(program, done))),
            );
            text.push('\n');
            out.write_all(printable(&text).as_bytes())?;
            text.clear();
        }
        writeln!(out)
    }

    fn function(&self, _: &Cfg, _: &Report) {}

    fn file(&self, _: &Analysed, _: Vec<()>, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn finish(&self, _: Vec<()>, _: &mut dyn Write) -> io::Result<Caveat> {
        Ok(None)
    }
}
