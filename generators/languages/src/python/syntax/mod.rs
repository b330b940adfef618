//! From text to a tree. Ruff's parser does the parsing; its API is unstable, so its types stay
//! inside this module.

mod bounds;
mod codecs;
mod coding;
mod comments;
mod depth;
mod lower;
mod python2;
mod symbols;

pub(super) use coding::decode;
use ruff_python_ast::PySourceType;
use ruff_python_parser::{ParseError, parse_unchecked_source};
use ruff_text_size::Ranged;
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Diagnostic, Source, Span};

pub(super) fn parse(source: &Source, tree: &mut TreeBuilder) -> Result<SyntaxId, Diagnostic> {
    bounds::check(source.text())?;
    depth::with_room_for(source.text(), || {
        let parsed = parse_unchecked_source(source.text(), PySourceType::Python);
        let root = match parsed.errors().first() {
            Some(first) => Err(syntax_error(source, first)),
            None => symbols::Symbols::of(parsed.suite())
                .and_then(|symbols| lower::module(source, parsed.suite(), &symbols, tree)),
        };
        tree.set_comments(comments::among(parsed.tokens()));
        depth::dismantle(parsed.into_suite());
        root
    })
}

fn syntax_error(source: &Source, error: &ParseError) -> Diagnostic {
    let place = span(&error.location);
    if let Some(sign) = python2::sign(source, place) {
        return Diagnostic::at(place, format!("this is Python 2: {sign}"))
            .with_help("only Python 3 is analysed; port the file, or leave it out");
    }
    let mut message = error.error.to_string();
    if message.chars().nth(1).is_some_and(char::is_lowercase) {
        message.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
    }
    Diagnostic::at(place, message)
}

fn span(node: &impl Ranged) -> Span {
    Span { start: node.start().into(), end: node.end().into() }
}
