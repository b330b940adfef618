//! Pictures in Graphviz's DOT, with a cluster for each.

use std::io::{self, Write};

use super::Caveat;
use super::node::NodeKind;
use super::picture::{ArrowKind, Picture};

const PREAMBLE: &str = r##"digraph {
  graph [fontname=monospace, fontsize=12, labeljust=l, color="#d0d7de"];
  node [shape=box, style="rounded,filled", fillcolor=white, fontname=monospace, fontsize=10];
  edge [fontname=monospace, fontsize=10];"##;

pub(crate) fn dot(pictures: &[Picture], out: &mut dyn Write) -> io::Result<Caveat> {
    writeln!(out, "{PREAMBLE}")?;
    for (number, picture) in pictures.iter().enumerate() {
        writeln!(out, "  subgraph cluster_{number} {{\n    label=\"{}\";", escape(&picture.title))?;
        for (index, node) in picture.nodes.iter().enumerate() {
            let label: String = node.texts().map(|line| escape(line) + "\\l").collect();
            let style = match node.kind {
                NodeKind::Entry => ", fillcolor=\"#dafbe1\", penwidth=2",
                NodeKind::Exit => ", fillcolor=\"#e4e8ec\", penwidth=2",
                NodeKind::Plain => "",
                NodeKind::Test => ", fillcolor=\"#f0f3f6\"",
                NodeKind::Dead => ", style=\"rounded,dashed\"",
            };
            writeln!(out, "    f{number}n{index} [label=\"{label}\"{style}];")?;
        }
        for arrow in &picture.arrows {
            let style = match arrow.kind {
                ArrowKind::Plain => "",
                ArrowKind::True => ", color=\"#1a7f37\"",
                ArrowKind::False => ", color=\"#cf222e\"",
                ArrowKind::Jump => ", color=\"#8250df\", style=dashed",
                ArrowKind::Quiet => ", color=\"#8c959f\", style=dotted",
            };
            let (from, to, label) = (arrow.from, arrow.to, escape(&arrow.label));
            writeln!(out, "    f{number}n{from} -> f{number}n{to} [label=\"{label}\"{style}];")?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")?;
    Ok(None)
}

/// Graphviz reads entities even in a quoted label.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\"")
}
