//! The one dataflow solver, and the [`Analysis`] trait that it solves.

mod fixpoint;
mod order;
mod solution;
mod values;

pub use fixpoint::solve;
pub(crate) use order::Schedule;
pub use solution::{Cursor, Point, Solution};
pub use values::{Store, ValueAnalysis, ValueDomain};

use crate::cfg::{Edge, Effect};
use crate::lattice::Lattice;

/// Which way facts flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the entry, along the edges.
    Forward,
    /// From the exit, against the edges.
    Backward,
}

/// A dataflow problem on the graph of one function.
///
/// [`effect`](Self::effect) and [`edge`](Self::edge) must be monotone: a higher state before gives
/// no lower state after.
pub trait Analysis {
    /// What is known at one point.
    type State: Lattice;

    /// What errors call it.
    const NAME: &'static str;

    /// Which way facts flow.
    const DIRECTION: Direction = Direction::Forward;

    /// The state at the entry; or, going backward, at the exit and in code that never gets there.
    fn boundary(&self) -> Self::State;

    /// Carries `state` across one effect.
    fn effect(&self, state: &mut Self::State, effect: Effect);

    /// Carries `state` along an edge between basic blocks, as every edge with a label is.
    /// Returns `false` if the edge cannot be taken in that state.
    fn edge(&self, _state: &mut Self::State, _edge: Edge) -> bool {
        true
    }

    /// The state that claims nothing. If there is one, a loop that is slow to settle gets it in
    /// place of an error.
    fn top(&self) -> Option<Self::State> {
        None
    }
}
