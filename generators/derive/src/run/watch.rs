//! What a run shows of itself, so that graphs and facts can be held against it.

use semflow_framework::names::FunctionId;
use semflow_framework::signature::PrimitiveId;
use semflow_framework::tree::SyntaxId;

use super::{Step, Value};

/// Is shown each [`Event`] of a run.
pub trait Watcher {
    /// Shows it the next event.
    fn see(&mut self, event: Event);

    /// Shows it a step of the small-step rules, after the events of that step.
    fn step(&mut self, _step: &Step) {}

    /// Whether to cut the run off.
    fn has_seen_enough(&self) -> bool {
        false
    }
}

/// Something that a run does.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The top level or a function starts.
    Call(FunctionId),
    /// The latest call ends, with this value unless it is abrupt or was built by a rule.
    Return(Option<&'a Value>),
    /// A construct of the program starts.
    Enter(SyntaxId),
    /// A construct of the program has its result, given as for `Return`.
    Leave(SyntaxId, Option<&'a Value>),
    /// A rule has called a primitive.
    Perform(Performed<'a>),
}

/// One call of a primitive.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Performed<'a> {
    /// The construct whose rules made it.
    pub origin: SyntaxId,
    /// The primitive that the rule names.
    pub primitive: PrimitiveId,
    /// The builtin that was performed in its place, on all but the first argument.
    pub builtin: Option<PrimitiveId>,
    /// The arguments.
    pub args: &'a [Value],
    /// The result, unless the run ends here.
    pub result: Option<&'a Value>,
    /// Whether that result is an exit, as when a read throws.
    pub is_abrupt: bool,
    /// The copy of a variable that it read or wrote.
    pub cell: Option<Cell>,
}

/// One call's copy of one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// Where it is kept. The place is used again once nothing can reach the copy.
    pub place: (u32, u32),
    /// Tells apart the copies that have had this place.
    pub call: u64,
}
