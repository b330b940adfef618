//! Abstract rewriting: the rules of the abstract machine, run on terms with unknown parts.
//!
//! Graph patterns and interpreted mode both step with this. They differ in their [`World`]: to the
//! one a child is a variable, to the other a node of the program.

mod step;
mod terms;

use semflow_framework::Constant;
use semflow_framework::signature::{ConstructorId, PrimitiveId, SortId};
use smallvec::SmallVec;
pub(crate) use step::Stepper;
pub(crate) use terms::{AbstractTerm, Atom, TermId, Terms};

use crate::rules::{Head, MatchType, Pattern};

/// A state of the abstract machine, inside the evaluation of one construct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct State {
    pub focus: TermId,
    /// The frames above the construct's own context, as a list with the innermost first.
    pub context: TermId,
}

/// What matching finds inside an atom.
pub(crate) enum Inside<A> {
    /// It has the head that was asked for, and these arguments.
    Fields(SmallVec<[A; 4]>),
    /// It has another head.
    Mismatch,
    /// Only a run can tell.
    RunTime,
}

/// Something about the program's syntax that must be settled before a step can be taken.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Question<A> {
    HasHead(A, Head),
    Same(A, A),
}

/// Knows what atoms stand for.
pub(crate) trait World {
    type Atom: Atom;

    /// Whether `atom` is code or a value. An abrupt result is never an atom.
    fn class(&self, atom: Self::Atom) -> MatchType;

    fn inside(
        &mut self,
        atom: Self::Atom,
        head: Head,
    ) -> Result<Inside<Self::Atom>, Question<Self::Atom>>;

    fn same(&self, left: Self::Atom, right: Self::Atom) -> Result<bool, Question<Self::Atom>>;

    /// A new atom for what `primitive` gives: a value, or code of the sort `code`.
    fn result(&mut self, primitive: PrimitiveId, code: Option<SortId>) -> Self::Atom;

    /// A new atom for a value that the graph does not follow.
    fn forgotten(&mut self) -> Self::Atom;
}

/// What a value must be for a branch to be taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Case {
    Constant(Constant),
    Built(Head),
    /// Anything, as far as the graph can say.
    Otherwise,
}

impl Case {
    /// The case of the values that have the root of `pattern`.
    fn of(pattern: &Pattern) -> Self {
        match pattern {
            Pattern::Constant(constant) => Case::Constant(constant.clone()),
            Pattern::Node(head, _) => Case::Built(*head),
            Pattern::Variable(_) => Case::Otherwise,
        }
    }

    /// The constructor that labels the edge of this case.
    pub fn constructor(&self) -> Option<ConstructorId> {
        match self {
            Case::Built(Head::Constructor(id)) => Some(*id),
            _ => None,
        }
    }
}

/// All that one abstract step can do.
#[derive(Debug)]
pub(crate) enum Transition<A> {
    Apply {
        primitive: PrimitiveId,
        args: SmallVec<[TermId; 4]>,
        result: A,
        /// Where an exit of the primitive goes: it takes the place of the rule's left side.
        context: TermId,
        then: Box<Transition<A>>,
    },
    Test {
        value: A,
        cases: Vec<(Case, Transition<A>)>,
    },
    /// The machine rule with this index leads to this state.
    Go(usize, State),
    /// A primitive has ended the program, after the machine rule with this index called it.
    Halt(usize),
    Stuck,
}
