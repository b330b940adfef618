//! The fixpoint of one function. [`crate::solver`] explains it.

mod search;
mod solution;

pub(crate) use search::{settle, solve_from};
pub use search::{solve, watch};
pub use solution::{Cursor, Point, Solution};

pub use crate::cfg::schedule::Direction;
use crate::cfg::{Edge, Effect};
use crate::lattice::Lattice;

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

    /// Whether `effect`, which has just led to `state`, can end in the normal way. If not, a forward
    /// analysis leaves its block by the effect's own exits, such as an exception, or not at all.
    fn goes_on(&self, _state: &Self::State, _effect: Effect) -> bool {
        true
    }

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
