//! Tiger, the language of Appel's *Modern Compiler Implementation*.

mod generated;
mod lexer;
mod names;
mod parser;
mod primitives;

use semflow_derive::Language;
use semflow_framework::Source;

/// Tiger.
pub fn tiger() -> Language {
    Language::new(
        "tiger",
        Source::new("tiger.sem", include_str!("tiger.sem")),
        parser::parse,
        names::resolve,
    )
    .with_extensions(&["tig"])
    .with_generated(generated::GENERATED)
    .with_fold(primitives::fold)
    .with_primitives::<primitives::Runtime>()
}
