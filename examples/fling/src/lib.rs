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

/// Fling with nothing but its rules and its front end: enough for graphs and for `check`.
pub fn declared() -> Language {
    let semantics = Source::new("fling.sem", include_str!("../fling.sem"));
    Language::new("fling", semantics, parser::parse, names::resolve).with_extensions(&["fling"])
}

/// Fling with constant folding, `run` and compiled mode.
pub fn fling() -> Language {
    declared()
        .with_fold(primitives::fold)
        .with_primitives::<primitives::Runtime>()
        .with_generated(generated::GENERATED)
}
