//! Fling, a small language with functions, exceptions, labelled jumps and `switch`.
//!
//! It lives outside semflow's crates and uses only their public API. The whole language is in
//! `fling.sem`, and this crate only adds compiled mode.

mod generated {
    include!(concat!(env!("OUT_DIR"), "/fling.rs"));
}

use semflow::{Language, Source};

const RULES: &str = include_str!("../fling.sem");

/// Fling, with compiled mode.
pub fn fling() -> Language {
    with_rules(RULES).with_generated(generated::GENERATED)
}

/// Fling as `rules` has it, which needs no build step.
pub fn with_rules(rules: &str) -> Language {
    Language::from_semantics("fling", Source::new("fling.sem", rules)).with_extensions(&["fling"])
}
