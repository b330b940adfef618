//! IMP, the paper's running example. All of it is in `imp.sem`.

mod generated;

use semflow_derive::Language;
use semflow_framework::Source;

/// IMP.
pub fn imp() -> Language {
    Language::from_semantics("imp", Source::new("imp.sem", include_str!("imp.sem")))
        .with_extensions(&["imp"])
        .with_generated(generated::GENERATED)
}
