//! Fling, a small language with functions, exceptions, labelled jumps and `switch`.
//!
//! It lives outside semflow's crates and uses only their public API. No edge is written here:
//! all control flow is in `fling.sem`.

mod names;
mod parser;
mod primitives;

mod generated {
    include!(concat!(env!("OUT_DIR"), "/fling.rs"));
}

use semflow::{Language, Source};

const RULES: &str = include_str!("../fling.sem");

/// Fling with constant folding, `run` and compiled mode.
pub fn fling() -> Language {
    with_rules(RULES).with_generated(generated::GENERATED)
}

/// Fling's syntax and primitives with other rules, which need no build step.
pub fn with_rules(rules: &str) -> Language {
    front_end(rules).with_fold(primitives::fold).with_primitives::<primitives::Runtime>()
}

/// Fling with no primitive implemented: enough for graphs and for `check`.
pub fn declared() -> Language {
    front_end(RULES)
}

fn front_end(rules: &str) -> Language {
    Language::new("fling", Source::new("fling.sem", rules), parser::parse, names::resolve)
        .with_extensions(&["fling"])
}
