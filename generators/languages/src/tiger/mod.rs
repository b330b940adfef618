//! Tiger, the language of Appel's *Modern Compiler Implementation*.

mod generated;
mod lexer;
mod parser;
mod primitives;

use semflow_derive::Language;
use semflow_framework::Source;

/// Tiger.
pub fn tiger() -> Language {
    Language::from_semantics("tiger", Source::new("tiger.sem", include_str!("tiger.sem")))
        .with_parser(parser::parse)
        .with_extensions(&["tig"])
        .with_comment_marks("/*", "*/")
        .with_generated(generated::GENERATED)
        .with_fold(primitives::fold)
        .with_primitives::<primitives::Runtime>()
}
