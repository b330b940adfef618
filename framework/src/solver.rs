//! The one dataflow solver, and the [`Analysis`] trait that it solves.
//!
//! Take this program, and ask which variables may have been assigned at each point:
//!
//! ```text
//! a := 1;  while read() < a do b := a;  print(b)
//! ```
//!
//! The state is a set of variables. It is empty at the entry, a write adds to it, and where paths
//! meet their sets are joined by union. That is the whole analysis:
//!
//! ```
//! # use semflow_framework::cfg::{Action, Cfg, Effect};
//! # use semflow_framework::lattice::SharedSet;
//! # use semflow_framework::names::VariableId;
//! # use semflow_framework::solver::{Analysis, solve};
//! struct Assigned;
//!
//! impl Analysis for Assigned {
//!     type State = SharedSet<VariableId>;
//!     const NAME: &'static str = "assigned";
//!
//!     fn boundary(&self) -> Self::State {
//!         SharedSet::default()
//!     }
//!
//!     fn effect(&self, assigned: &mut Self::State, effect: Effect) {
//!         if let Action::Write { variable, .. } = effect.action {
//!             assigned.set(variable, true);
//!         }
//!     }
//! }
//!
//! fn assigned_at_the_exit(cfg: &Cfg) -> Option<usize> {
//!     let solution = solve(cfg, Assigned).ok()?;
//!     Some(solution.cursor().before(cfg.exit())?.iter().count())
//! }
//! ```
//!
//! [`solve`] cuts the graph into *basic blocks*, which are runs of nodes with no branch or join
//! inside, and visits them until no state changes:
//!
//! | Visit | Block | Starts with | Ends with |
//! | --- | --- | --- | --- |
//! | 1 | `a := 1` | nothing | `a` |
//! | 2 | the loop's test | `a` | `a` |
//! | 3 | `b := a` | `a` | `a`, `b` |
//! | 4 | the test again, as its state has grown | `a`, `b` | `a`, `b` |
//! | 5 | `b := a`, which brings the test nothing new | `a`, `b` | `a`, `b` |
//! | 6 | `print(b)`, now that the loop has settled | `a`, `b` | `a`, `b` |
//!
//! The [`Solution`] keeps only the state at the start of each block, and replays the effects to
//! find any other. A pass that only gathers from the states can [`watch`] them go by, and keep none.

pub use crate::fixpoint::{Analysis, Cursor, Direction, Point, Solution, solve, watch};
pub use crate::values::{FileValues, Store, Trace, ValueAnalysis, ValueDomain, for_each_effect};
