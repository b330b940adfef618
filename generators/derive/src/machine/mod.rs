//! The phased machine and the abstract machine, which share one form of rule.

mod fuse;
mod phased;
mod possible;

pub(crate) use fuse::abstract_machine;
pub(crate) use phased::{check_assumptions, phased_machine};

use self::possible::PossibleValues;
use crate::rules::{Call, Head, Pattern, RuleIndex, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// About to take a step of the focus.
    Down,
    /// Returning the result of a step.
    Up,
}

/// The top of a context, as a rule matches or builds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Context {
    /// Any context, untouched.
    Any,
    /// The empty context.
    Halt,
    /// A term that waits for a step of the child where its hole is.
    Frame(Pattern),
    /// The rest of a rule, which waits for the result of its calls. It is taken off by the machine
    /// rule with this index.
    AfterCalls(Pattern, usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub focus: Pattern,
    pub context: Context,
    /// The abstract machine has none.
    pub phase: Option<Phase>,
}

#[derive(Clone, Debug)]
pub(crate) struct MachineRule {
    /// The small-step rules that it is made from. The reset rule has none.
    pub sources: Vec<usize>,
    /// Whether it applies only where no other rule does. Such rules come after their rivals.
    pub is_fallback: bool,
    pub variables: Vec<Variable>,
    pub from: State,
    pub calls: Vec<Call>,
    pub to: State,
}

#[derive(Debug)]
pub(crate) struct Machine {
    pub rules: Vec<MachineRule>,
    pub possible: PossibleValues,
    by_focus: RuleIndex,
    by_frame: RuleIndex,
}

impl Machine {
    fn new(rules: Vec<MachineRule>) -> Self {
        let starts = || rules.iter().map(|rule| &rule.from);
        let by_focus = RuleIndex::new(
            starts().map(|from| from.focus.head().filter(|_| from.context == Context::Any)),
        );
        let by_frame = RuleIndex::new(starts().map(|from| match &from.context {
            Context::Frame(frame) => frame.head(),
            _ => None,
        }));
        Machine { rules, possible: PossibleValues::default(), by_focus, by_frame }
    }

    /// The rules that may step code with this head.
    pub fn rules_for_code(&self, head: Head) -> &[usize] {
        self.by_focus.get(head)
    }

    /// The rules that may return to a frame with this head.
    pub fn rules_for_frame(&self, head: Head) -> &[usize] {
        self.by_frame.get(head)
    }
}
