//! The part of semflow that knows no language and nothing of derivation: source text, trees,
//! names, control-flow graphs, lattices and the solver.
//!
//! Most users reach it through the `semflow` crate, which re-exports it.

pub mod abstraction;
pub mod builder;
pub mod calls;
pub mod cfg;
pub mod comments;
mod constant;
mod diagnostic;
mod id;
pub mod lattice;
pub mod limits;
pub mod names;
pub mod pass;
mod program;
mod refusal;
pub mod signature;
pub mod solver;
mod source;
pub mod tree;

pub use constant::Constant;
pub use diagnostic::{Diagnostic, Label, Renderer, printable};
pub use program::{Fold, Program};
pub use source::{Decode, Position, Source, Span};
