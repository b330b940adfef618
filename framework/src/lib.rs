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
pub mod conventions;
mod diagnostic;
mod fixpoint;
mod id;
pub mod lattice;
pub mod limits;
mod linking;
mod links;
pub mod models;
pub mod names;
pub mod pass;
mod program;
mod refusal;
pub mod signature;
pub mod solver;
mod source;
pub mod tree;
mod values;

pub use constant::Constant;
pub use diagnostic::{Diagnostic, Label, Renderer, printable};
pub use program::{Fold, Program};
pub use source::{Decode, Position, Source, Span};
