//! Lox, the language of the book *Crafting Interpreters*.
//!
//! The whole language is in `lox.sem`, and this crate only adds compiled mode.

mod generated {
    include!(concat!(env!("OUT_DIR"), "/lox.rs"));
}

use semflow::{Language, Source};

/// Lox, with compiled mode.
pub fn lox() -> Language {
    Language::from_semantics("lox", Source::new("lox.sem", include_str!("../lox.sem")))
        .with_extensions(&["lox"])
        .with_generated(generated::GENERATED)
}
