//! IMP, the paper's running example.

mod generated;
mod names;
mod parser;
mod primitives;

use semflow_derive::Language;
use semflow_framework::Source;

/// IMP.
pub fn imp() -> Language {
    Language::new(
        "imp",
        Source::new("imp.sem", include_str!("imp.sem")),
        parser::parse,
        names::resolve,
    )
    .with_extensions(&["imp"])
    .with_generated(generated::GENERATED)
    .with_fold(primitives::fold)
    .with_primitives::<primitives::Runtime>()
}
