//! Derives machines and control-flow graphs from a small-step semantics. It knows no language.
//!
//! | Stage | Module |
//! | --- | --- |
//! | parse a `.sem` file | `sem` |
//! | check it, and expand shorthand | `check` |
//! | split the rules into the phased machine, and fuse that into the abstract machine | `machine` |
//! | step abstractly | `rewrite` |
//! | on every instance of a construct, for graph patterns | `patterns` |
//! | and write those as Rust, for compiled mode | `emit` |
//! | on one program, for interpreted mode | `interpret` |
//! | step concretely, and hold graphs against the run | [`run`] |
//!
//! Most users reach it through the `semflow` crate, which re-exports it.

mod check;
mod emit;
mod interpret;
mod language;
mod machine;
mod patterns;
mod rewrite;
mod rules;
pub mod run;
mod sem;
mod semantics;
mod show;

pub use emit::Emitter;
pub use language::{Language, Mode, Parse, Resolve};
pub use semantics::{Errors, Semantics};
pub use show::{PatternEdge, PatternGraph, Stage};
