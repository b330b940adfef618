//! The syntax tree of a program, with a line for each node.

use std::io::{self, Write};

use semflow_framework::tree::Syntax;
use semflow_framework::{Program, printable};

/// A deeper node is indented no further and says its depth, so that the output stays linear.
const DEEPEST_INDENT: usize = 40;

pub(crate) fn tree(program: &Program, out: &mut dyn Write) -> io::Result<()> {
    let tree = program.tree();
    let mut waiting = vec![(tree.root(), 0, None::<&str>)];
    while let Some((node, depth, field)) = waiting.pop() {
        let mut line = "  ".repeat(depth.min(DEEPEST_INDENT));
        line.extend((depth > DEEPEST_INDENT).then(|| format!("({depth}) ")));
        line.extend(field.map(|field| format!("{field}: ")));
        line += &match tree.get(node) {
            Syntax::Construct(..) => {
                let start = program.source().position(tree.span(node).start);
                format!("{} {}:{}", tree.constructor_name(node), start.line, start.column)
            }
            Syntax::Literal(constant) => program.signature().show(constant),
            Syntax::List([]) => "[]".to_owned(),
            _ => tree.name(node).to_owned(),
        };
        line.extend(tree.is_sugar(node).then_some(" (made up)"));
        writeln!(out, "{}", printable(line.trim_end()))?;
        for (position, &child) in tree.children(node).iter().enumerate().rev() {
            let field =
                tree.constructor(node).map(|constructor| constructor.fields[position].0.as_str());
            waiting.push((child, depth + 1, field));
        }
    }
    Ok(())
}
