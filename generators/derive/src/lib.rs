//! Derives machines and control-flow graphs from a small-step semantics. It knows no language.
//!
//! | Stage | Module |
//! | --- | --- |
//! | parse a `.sem` file | `sem` |
//! | check it, and expand shorthand into plain `rules` | `check` |
//! | work out how its names are resolved | `scopes` |
//! | make a parser of its concrete syntax | `grammar` |
//! | refuse the programs that have its static errors | `requirements` |
//! | split the rules into the phased machine, and fuse that into the abstract machine | `machine` |
//! | step abstractly | `rewrite` |
//! | on every instance of a construct, for graph patterns | `patterns` |
//! | and write those as Rust, for compiled mode | `emit` |
//! | on one program, for interpreted mode | `interpret` |
//! | step concretely, and hold graphs against the run | [`run`] |
//! | print any of these stages | `show` |
//!
//! Most users reach it through the `semflow` crate, which re-exports it.

mod check;
mod emit;
mod grammar;
mod interpret;
mod language;
mod machine;
mod patterns;
mod requirements;
mod rewrite;
mod rules;
pub mod run;
mod scopes;
mod sem;
mod semantics;
mod show;

pub use emit::Emitter;
#[doc(hidden)]
pub use grammar::wrapping_integer;
pub use language::{Language, Mode, Parse, Resolve};
pub use semantics::{Errors, Semantics};
pub use show::{PatternEdge, PatternGraph, Stage};
