//! Graph patterns: the control flow of every instance of a construct, found by narrowing.

mod descent;
mod describe;
mod fixpoint;
mod leaks;
mod losses;
mod narrow;
mod recursion;
#[cfg(test)]
mod tests;
mod world;

use std::collections::BTreeSet;

use semflow_framework::signature::{ConstructorId, FieldType, PrimitiveId, SortId};
use semflow_framework::{Constant, Diagnostic};

use crate::rewrite::Case;
use crate::rules::Pattern;

/// Indexes [`GraphPattern::unknowns`].
pub(crate) type Var = usize;

/// What a variable of a graph pattern stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// A piece of the program, known when a graph is built.
    Syntax(FieldType),
    /// A list of results, whose length is known when a graph is built.
    Values,
    /// A value, known only to a run.
    Value,
    /// Code of this sort that a primitive gave. Evaluating it is a call.
    Code(SortId),
}

impl Kind {
    pub fn is_known_to_builder(self) -> bool {
        matches!(self, Kind::Syntax(_) | Kind::Values)
    }

    pub fn is_list(self) -> bool {
        matches!(self, Kind::Syntax(FieldType::List(_) | FieldType::Names))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub name: String,
    pub kind: Kind,
    pub is_forgotten: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Arg {
    Var(Var),
    Constant(Constant),
    /// A value that the graph does not follow.
    Forgotten,
}

impl Arg {
    pub fn var(&self) -> Option<Var> {
        if let Arg::Var(var) = self { Some(*var) } else { None }
    }
}

/// A question about syntax, which generated code answers while it builds a graph.
#[derive(Clone, Debug)]
pub(crate) enum Split {
    /// Whether the list has a first item.
    List { first: Var, rest: Var },
    Constructor {
        constructor: ConstructorId,
        children: Vec<Var>,
        /// Whether every other constructor of its sort has been ruled out.
        is_certain: bool,
    },
    /// Whether the label is spelled like this one.
    Same(Arg),
}

/// How an abrupt result of a child, a primitive or a recursion goes on.
#[derive(Clone, Debug)]
pub(crate) struct Handler {
    pub exit: ConstructorId,
    pub label: Option<Var>,
    /// What else the exit carries.
    pub payload: Vec<Var>,
    pub then: Move,
}

/// All that can happen from one state of a pattern.
#[derive(Clone, Debug)]
pub(crate) enum Move {
    Apply {
        primitive: PrimitiveId,
        args: Vec<Arg>,
        result: Var,
        then: Box<Move>,
        handlers: Vec<Handler>,
    },
    Test {
        value: Arg,
        cases: Vec<(Case, Move)>,
    },
    Split {
        subject: Arg,
        split: Split,
        yes: Box<Move>,
        no: Box<Move>,
    },
    /// Transitive edges: `code` runs to a normal result, or to one of the exits that it can have.
    Evaluate {
        code: Arg,
        result: Var,
        then: Box<Move>,
        handlers: Vec<Handler>,
    },
    /// Transitive edges too: the [recursive pattern](Patterns::recursive) with this index runs.
    Recur {
        pattern: usize,
        args: Vec<Arg>,
        result: Var,
        then: Box<Move>,
        /// How each of that pattern's [outcomes](GraphPattern::outcomes) goes on.
        outcomes: Vec<Move>,
        handlers: Vec<Handler>,
    },
    Go {
        state: usize,
        args: Vec<Arg>,
    },
    Finish(Arg),
    /// A recursive pattern ends with its [outcome](GraphPattern::outcomes) of this index.
    Outcome(usize),
    Raise {
        exit: ConstructorId,
        label: Option<Arg>,
        payload: Vec<Arg>,
    },
    /// Nothing follows: the program has ended or is stuck.
    Stop,
}

#[derive(Clone, Debug)]
pub(crate) struct PatternState {
    /// The state in the notation of the machine.
    pub text: String,
    /// The constructor that is at work in it.
    pub name: String,
    pub parameters: Vec<Var>,
    pub next: Move,
}

#[derive(Debug)]
pub(crate) struct GraphPattern {
    pub constructor: ConstructorId,
    /// The term that it evaluates, in the notation of rules.
    pub text: String,
    /// How many of the first `unknowns` it is given: the children of its construct, or the syntax
    /// and the values that a recursion carries.
    pub parameters: usize,
    pub unknowns: Vec<Unknown>,
    /// For a recursive pattern, the results that its rules spell out, such as `false`. Paths with
    /// different ones stay apart, as they would if the recursion were unfolded.
    pub outcomes: Option<Vec<Pattern>>,
    /// The move into the first state.
    pub start: Move,
    pub states: Vec<PatternState>,
    /// The small-step rules that it came from.
    pub rules: BTreeSet<usize>,
    /// The abrupt results that the construct can have.
    pub exits: BTreeSet<ConstructorId>,
    /// Whether it hands a value on in a form that graphs do not follow.
    pub loses_values: bool,
}

/// The patterns of a whole language.
#[derive(Debug, Default)]
pub(crate) struct Patterns {
    /// One for each construct that has rules, unless it grows without bound.
    pub patterns: Vec<GraphPattern>,
    /// The constructors that recur over syntax. Outside tail position, a term with one of these at
    /// its root is not unfolded, and has a pattern in `recursive`.
    pub recurring: Vec<ConstructorId>,
    pub recursive: Vec<GraphPattern>,
    /// By sort: the abrupt results that its constructs can have.
    pub exits: Vec<Vec<ConstructorId>>,
    /// States to which no rule applies.
    pub mistakes: Vec<Diagnostic>,
    /// Why there is no compiled mode, although interpreted mode can be tried.
    pub unproved: Vec<Diagnostic>,
}

impl Patterns {
    /// Whether `constructor` may hand a value on in a form that graphs do not follow.
    pub fn loses_values(&self, constructor: ConstructorId) -> bool {
        let index = self.patterns.binary_search_by_key(&constructor, |pattern| pattern.constructor);
        index.map_or(true, |index| self.patterns[index].loses_values)
    }

    /// The patterns of constructs, and then the recursive ones.
    pub fn all(&self) -> impl Iterator<Item = &GraphPattern> {
        self.patterns.iter().chain(&self.recursive)
    }

    /// The recursive patterns that `pattern` can get to, as indices.
    pub fn reached_from(&self, pattern: &GraphPattern) -> BTreeSet<usize> {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![pattern]);
        while let Some(pattern) = waiting.pop() {
            let new = pattern.recursions().filter(|&(callee, _)| reached.insert(callee));
            waiting.extend(new.map(|(callee, _)| &self.recursive[callee]));
        }
        reached
    }
}

impl GraphPattern {
    fn moves(&self) -> impl Iterator<Item = &Move> {
        let states = self.states.iter().map(|state| &state.next);
        std::iter::once(&self.start).chain(states).flat_map(Move::all)
    }

    /// Each recursive pattern that it runs, with the arguments.
    fn recursions(&self) -> impl Iterator<Item = (usize, &[Arg])> {
        self.states.iter().filter_map(|state| match &state.next {
            Move::Recur { pattern, args, .. } => Some((*pattern, &args[..])),
            _ => None,
        })
    }
}

impl Move {
    /// The moves that come directly after this one.
    pub fn branches(&self) -> Vec<&Move> {
        let (then, outcomes, handlers) = match self {
            Move::Test { cases, .. } => return cases.iter().map(|case| &case.1).collect(),
            Move::Split { yes, no, .. } => return vec![yes, no],
            Move::Apply { then, handlers, .. } | Move::Evaluate { then, handlers, .. } => {
                (then, &[][..], handlers)
            }
            Move::Recur { then, outcomes, handlers, .. } => (then, &outcomes[..], handlers),
            _ => return Vec::new(),
        };
        let handled = handlers.iter().map(|handler| &handler.then);
        std::iter::once(&**then).chain(outcomes).chain(handled).collect()
    }

    pub fn branches_mut(&mut self) -> Vec<&mut Move> {
        let (then, outcomes, handlers) = match self {
            Move::Test { cases, .. } => return cases.iter_mut().map(|case| &mut case.1).collect(),
            Move::Split { yes, no, .. } => return vec![yes, no],
            Move::Apply { then, handlers, .. } | Move::Evaluate { then, handlers, .. } => {
                (then, &mut [][..], handlers)
            }
            Move::Recur { then, outcomes, handlers, .. } => (then, &mut outcomes[..], handlers),
            _ => return Vec::new(),
        };
        let handled = handlers.iter_mut().map(|handler| &mut handler.then);
        std::iter::once(&mut **then).chain(outcomes).chain(handled).collect()
    }

    /// How the exits go on that this move itself can have.
    pub fn handlers(&self) -> &[Handler] {
        match self {
            Move::Apply { handlers, .. }
            | Move::Evaluate { handlers, .. }
            | Move::Recur { handlers, .. } => handlers,
            _ => &[],
        }
    }

    /// What this move itself uses.
    pub fn args(&self) -> Vec<&Arg> {
        match self {
            Move::Apply { args, .. } | Move::Recur { args, .. } | Move::Go { args, .. } => {
                args.iter().collect()
            }
            Move::Split { subject, split: Split::Same(other), .. } => vec![subject, other],
            Move::Test { value: arg, .. }
            | Move::Split { subject: arg, .. }
            | Move::Evaluate { code: arg, .. }
            | Move::Finish(arg) => vec![arg],
            Move::Raise { label, payload, .. } => label.iter().chain(payload).collect(),
            Move::Outcome(_) | Move::Stop => Vec::new(),
        }
    }

    pub fn args_mut(&mut self) -> Vec<&mut Arg> {
        match self {
            Move::Apply { args, .. } | Move::Recur { args, .. } | Move::Go { args, .. } => {
                args.iter_mut().collect()
            }
            Move::Split { subject, split: Split::Same(other), .. } => vec![subject, other],
            Move::Test { value: arg, .. }
            | Move::Split { subject: arg, .. }
            | Move::Evaluate { code: arg, .. }
            | Move::Finish(arg) => vec![arg],
            Move::Raise { label, payload, .. } => label.iter_mut().chain(payload).collect(),
            Move::Outcome(_) | Move::Stop => Vec::new(),
        }
    }

    /// This move and all below it, each before its branches.
    pub fn all(&self) -> Vec<&Move> {
        let (mut all, mut waiting) = (Vec::new(), vec![self]);
        while let Some(next) = waiting.pop() {
            all.push(next);
            waiting.extend(next.branches().into_iter().rev());
        }
        all
    }

    /// Lets `change` alter this move, and then each of those below it.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Move)) {
        semflow_framework::limits::with_stack(|| {
            change(self);
            self.branches_mut().into_iter().for_each(|branch| branch.rewrite(change));
        });
    }
}
