//! Pictures as a Mermaid flowchart, with a subgraph for each.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::Caveat;
use super::node::NodeKind;
use super::picture::{ArrowKind, Picture};

const PREAMBLE: &str = "flowchart TD
  classDef default font-family:monospace,text-align:left
  classDef entry fill:#dafbe1,stroke:#1a7f37,color:#1f2328
  classDef exit fill:#e4e8ec,stroke:#424a53,color:#1f2328";

/// Even as entities, these start a line break, maths, an icon, or Mermaid's inner spelling of an
/// entity. An invisible character between them prevents that.
const SPECIAL_PAIRS: [(char, char); 5] =
    [('\\', 'n'), ('$', '$'), (':', 'f'), ('ﬂ', '°'), ('¶', 'ß')];
const WORD_JOINER: char = '\u{2060}';

/// Mermaid's defaults for `maxEdges` and `maxTextSize`. A diagram cannot raise them itself.
const MOST_EDGES: usize = 500;
const LONGEST_DIAGRAM: usize = 50_000;

pub(crate) fn mermaid(pictures: &[Picture], out: &mut dyn Write) -> io::Result<Caveat> {
    let mut diagram = Vec::new();
    flowchart(pictures, &mut diagram)?;
    out.write_all(&diagram)?;
    let edges = pictures.iter().map(|picture| picture.arrows.len()).sum();
    let length = String::from_utf8_lossy(&diagram).encode_utf16().count();
    let sizes = [
        (edges, MOST_EDGES, "edges", "maxEdges"),
        (length, LONGEST_DIAGRAM, "characters", "maxTextSize"),
    ];
    Ok(sizes.into_iter().find(|(size, most, ..)| size > most).map(|(size, most, unit, setting)| {
        format!(
            "the diagram has {size} {unit}, and Mermaid draws at most {most} unless its `{setting}` \
             is raised; draw less of it, or try `--format svg`"
        )
    }))
}

fn flowchart(pictures: &[Picture], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{PREAMBLE}")?;
    for (number, picture) in pictures.iter().enumerate() {
        writeln!(out, "  subgraph f{number}[\"{}\"]\n    direction TB", escape(&picture.title))?;
        for (index, node) in picture.nodes.iter().enumerate() {
            let label = node.texts().map(escape).collect::<Vec<_>>().join("<br>");
            let class = match node.kind {
                NodeKind::Entry => ":::entry",
                NodeKind::Exit => ":::exit",
                NodeKind::Plain | NodeKind::Test | NodeKind::Dead => "",
            };
            let [open, close] = if node.kind == NodeKind::Test { ["{{", "}}"] } else { ["(", ")"] };
            writeln!(out, "    f{number}n{index}{open}\"{label}\"{close}{class}")?;
        }
        for arrow in &picture.arrows {
            let is_broken = matches!(arrow.kind, ArrowKind::Jump | ArrowKind::Quiet);
            let line = if is_broken { "-.->" } else { "-->" };
            let label = match arrow.label.as_str() {
                "" => String::new(),
                label => format!("|\"{}\"|", escape(label)),
            };
            writeln!(out, "    f{number}n{} {line}{label} f{number}n{}", arrow.from, arrow.to)?;
        }
        writeln!(out, "  end")?;
    }
    Ok(())
}

/// A quoted label is still searched for HTML, Markdown, maths, icons and directives, so all but
/// harmless characters become entities.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for (offset, c) in text.char_indices() {
        if text[..offset].chars().next_back().is_some_and(|last| SPECIAL_PAIRS.contains(&(last, c)))
        {
            escaped.push(WORD_JOINER);
        }
        let is_harmless = match c {
            // Mermaid takes any line with `direction TB` in it for that statement.
            _ if c.is_whitespace() && escaped.ends_with("direction") => false,
            // At the start, these could open a Markdown list.
            '0'..='9' | ' ' | '+' | '-' => offset > 0,
            '(' | ')' | '{' | '}' | ',' | '.' | '=' | '/' | '!' | '?' => true,
            _ => c.is_ascii_alphabetic() || !c.is_ascii(),
        };
        let _ =
            if is_harmless { write!(escaped, "{c}") } else { write!(escaped, "#{};", c as u32) };
    }
    escaped
}
