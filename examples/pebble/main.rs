//! Pebble with a parser of its own, from `docs/adding-a-language.md`.

use std::process::ExitCode;

use semflow::tree::{SyntaxId, TreeBuilder};
use semflow::{Analyze, Diagnostic, Language, Source, Span};

/// Reads trees as they are, with spaces between all tokens: `( Block [ ( Let 'x ( Add y 1 ) ) ] )`.
fn parse(source: &Source, tree: &mut TreeBuilder) -> Result<SyntaxId, Diagnostic> {
    // Each bracket that is open: where it starts, its constructor, and its children so far.
    let (mut open, mut children) = (Vec::new(), Vec::new());
    let mut span = Span::default();
    for word in source.text().split_whitespace() {
        let start = word.as_ptr().addr() - source.text().as_ptr().addr();
        span = Span::from(start..start + word.len());
        if word == "(" || word == "[" {
            open.push((span, None, std::mem::take(&mut children)));
        } else if let Some(last) = open.last_mut().filter(|_| word.starts_with(char::is_uppercase))
        {
            last.1 = Some(word);
        } else if let Some((first, head, outer)) = open.pop_if(|_| word == ")" || word == "]") {
            let inner = std::mem::replace(&mut children, outer);
            children.push(match head {
                Some(constructor) => tree.node(constructor, first.to(span), &inner),
                None => tree.list(first.to(span), &inner),
            });
        } else if let Some(name) = word.strip_prefix('\'') {
            children.push(tree.name(span, name));
        } else {
            let (constructor, leaf) = match word.parse::<i64>() {
                Ok(number) => ("Number", tree.literal(span, number)),
                Err(_) => ("Var", tree.name(span, word)),
            };
            children.push(tree.node(constructor, span, &[leaf]));
        }
    }
    match children[..] {
        [root] if open.is_empty() => Ok(root),
        _ => Err(Diagnostic::at(span, "a program is one tree, with every bracket closed")),
    }
}

fn main() -> ExitCode {
    let semantics = Source::new("pebble.sem", include_str!("pebble.sem"));
    let pebble = Language::from_semantics("pebble", semantics).with_parser(parse);
    Analyze::standard().language(pebble.with_extensions(&["tree"])).main()
}
