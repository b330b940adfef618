//! Sift, a small language with nested patterns, comprehensions and operators that throw.
//!
//! The whole language is in `sift.sem`, and this crate only adds compiled mode.

mod generated {
    include!(concat!(env!("OUT_DIR"), "/sift.rs"));
}

use semflow::{Language, Source};

/// Sift, with compiled mode.
pub fn sift() -> Language {
    Language::from_semantics("sift", Source::new("sift.sem", include_str!("../sift.sem")))
        .with_extensions(&["sift"])
        .with_generated(generated::GENERATED)
}
