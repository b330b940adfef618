//! What the rules that only suspect have in common: a search for a path that a run may well take.
//!
//! A *walk* follows one path, and remembers how its tests came out. It ends where a test would
//! contradict an earlier one. A walk may carry a *suspect*, a value that is nil or missing, and ends
//! too where that is replaced or seems to be checked. So these rules assume what a fact may not.

mod doubts;
mod memory;
mod refusals;
mod relations;
mod samples;
mod terms;
mod trail;
mod walk;
mod wanted;

pub(super) use doubts::{Doubts, Stoppers, is_failure};
pub(super) use memory::Held;
pub(super) use refusals::refuses;
pub(super) use samples::Values;
pub(super) use terms::{Shape, Term, Terms, temp_of};
pub(super) use trail::{Step, numbered};
pub(super) use walk::{Search, Walk, unshared};
