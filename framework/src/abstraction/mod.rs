//! Abstractions: what a graph forgets about the states of the machine.
//!
//! Rules reach the program's state through primitives alone, so an abstraction has two independent
//! parts. [`Detail`] says which terms are worth a node. A [`Tracker`] says what is remembered of
//! the variables; it sees only effects, so one serves every language and both modes.

mod knowledge;
mod subjects;
mod tracking;
mod unfold;

pub use tracking::BooleanTracking;
pub use unfold::Tracker;

use crate::Diagnostic;
pub use crate::builder::detail::Detail;
use crate::cfg::Cfg;

/// A choice of what the nodes of a graph tell apart.
pub trait Abstraction: Sync {
    /// Which constructs get nodes.
    fn detail(&self) -> Detail {
        Detail::Expressions
    }

    /// Whether each operation that may fail has an edge for that. If not, generated code leaves out
    /// those that lead straight out of the function, unless it has stored something that other
    /// functions can read. A run that fails there then has no path.
    fn keeps_ways_out(&self) -> bool {
        true
    }

    /// Turns the graph that forgets all values into the one that is wanted, usually with
    /// [`Cfg::unfold`]. Every run must keep a path.
    fn refine<'p>(&self, cfg: Cfg<'p>) -> Result<Cfg<'p>, Diagnostic> {
        Ok(cfg)
    }
}

/// Forgets every value. It gives `expr` graphs.
#[derive(Clone, Copy, Debug, Default)]
pub struct ValueIrrelevance;

impl Abstraction for ValueIrrelevance {}

/// Forgets every value, and the steps inside expressions. It gives `stmt` graphs.
#[derive(Clone, Copy, Debug, Default)]
pub struct ExpressionIrrelevance;

impl Abstraction for ExpressionIrrelevance {
    fn detail(&self) -> Detail {
        Detail::Statements
    }
}
