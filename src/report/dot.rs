//! Pictures in Graphviz's DOT, with a cluster for each.

use std::io::{self, Write};

use super::Picture;

pub(crate) fn dot(pictures: &[Picture], out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "digraph {{\n  node [shape=box, fontname=monospace, fontsize=10];\n  edge [fontsize=10];"
    )?;
    for (number, picture) in pictures.iter().enumerate() {
        writeln!(out, "  subgraph cluster_{number} {{\n    label=\"{}\";", escape(&picture.title))?;
        for (node, lines) in picture.nodes.iter().enumerate() {
            let label: String = lines.iter().map(|line| escape(line) + "\\l").collect();
            writeln!(out, "    f{number}n{node} [label=\"{label}\"];")?;
        }
        for edge in &picture.edges {
            let style = if edge.is_dashed { ", style=dashed" } else { "" };
            writeln!(
                out,
                "    f{number}n{} -> f{number}n{} [label=\"{}\"{style}];",
                edge.from,
                edge.to,
                escape(&edge.label)
            )?;
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}

/// Graphviz reads entities even in a quoted label.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('\\', "\\\\").replace('"', "\\\"")
}
