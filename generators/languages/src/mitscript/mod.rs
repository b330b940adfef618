//! MITScript, the language of MIT's course 6.112.

mod generated;
mod parser;
mod primitives;

use semflow_derive::Language;
use semflow_framework::Source;

/// MITScript.
pub fn mitscript() -> Language {
    Language::from_semantics(
        "mitscript",
        Source::new("mitscript.sem", include_str!("mitscript.sem")),
    )
    .with_parser(parser::parse)
    .with_extensions(&["ms", "mit"])
    .with_comment_marks("//", "")
    .with_generated(generated::GENERATED)
    .with_fold(primitives::fold)
    .with_primitives::<primitives::Runtime>()
}
