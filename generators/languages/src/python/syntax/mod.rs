//! From text to a tree. Ruff's parser does the parsing; its API is unstable, so its types stay
//! inside this module.

mod depth;
mod lower;
mod python2;
mod symbols;

use ruff_python_ast::token::TokenKind;
use ruff_python_ast::{ModModule, PySourceType};
use ruff_python_parser::{ParseError, Parsed, parse_unchecked_source};
use ruff_text_size::Ranged;
use semflow_framework::tree::{SyntaxId, TreeBuilder};
use semflow_framework::{Diagnostic, Source, Span};

pub(super) fn parse(source: &Source, tree: &mut TreeBuilder) -> Result<SyntaxId, Diagnostic> {
    depth::check(source.text())?;
    with_parsed(source, |parsed| {
        if let Some(first) = parsed.errors().first() {
            return Err(syntax_error(source, first));
        }
        let symbols = symbols::Symbols::of(parsed.suite())?;
        lower::module(source, parsed.suite(), &symbols, tree)
    })
}

pub(super) fn comments(source: &Source) -> Vec<Span> {
    with_parsed(source, |parsed| {
        parsed
            .tokens()
            .iter()
            .filter(|token| token.kind() == TokenKind::Comment)
            .map(span)
            .collect()
    })
}

fn with_parsed<T>(source: &Source, read: impl FnOnce(&Parsed<ModModule>) -> T) -> T {
    depth::with_room_for(source.text(), || {
        let parsed = parse_unchecked_source(source.text(), PySourceType::Python);
        let result = read(&parsed);
        depth::dismantle(parsed.into_suite());
        result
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
