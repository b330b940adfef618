//! Lua 5.1 to 5.4.
//!
//! `parser` gets a syntax tree from an existing parser, and `lower` turns it into the constructs
//! of `lua.sem`.

mod generated;
mod literals;
mod lower;
mod names;
mod parser;
mod primitives;
mod tall;

use semflow_derive::Language;
use semflow_framework::Source;

/// Lua 5.1 to 5.4. Its programs can be analysed, but not run.
pub fn lua() -> Language {
    Language::new(
        "lua",
        Source::new("lua.sem", include_str!("lua.sem")),
        parser::parse,
        names::resolve,
    )
    .with_extensions(&["lua"])
    .with_generated(generated::GENERATED)
    .with_fold(primitives::fold)
}

fn span_of(span: luck_token::Span) -> semflow_framework::Span {
    semflow_framework::Span { start: span.start, end: span.end }
}
