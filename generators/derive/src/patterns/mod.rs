//! Graph patterns: the control flow of every instance of a construct, found by narrowing.

mod narrow;
mod world;

use std::collections::BTreeSet;

use semflow_framework::signature::{
    ConstructorId, ConstructorKind, FieldType, PrimitiveId, SortId,
};
use semflow_framework::{Constant, Diagnostic};

use crate::Semantics;
use crate::rewrite::Case;
use crate::rules::Head;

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

/// How an abrupt result of a child goes on.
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
    Go {
        state: usize,
        args: Vec<Arg>,
    },
    Finish(Arg),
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
    /// The first are the children of the construct, in order.
    pub unknowns: Vec<Unknown>,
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
#[derive(Debug)]
pub(crate) struct Patterns {
    /// One for each construct that has rules, unless it is in `unbounded`.
    pub patterns: Vec<GraphPattern>,
    /// By sort: the abrupt results that its constructs can have.
    pub exits: Vec<Vec<ConstructorId>>,
    /// States to which no rule applies.
    pub mistakes: Vec<Diagnostic>,
    /// Constructs whose pattern grows without bound.
    pub unbounded: Vec<Diagnostic>,
}

impl Patterns {
    /// Whether `constructor` may hand a value on in a form that graphs do not follow.
    pub fn loses_values(&self, constructor: ConstructorId) -> bool {
        let index = self.patterns.binary_search_by_key(&constructor, |own| own.constructor);
        index.map_or(true, |index| self.patterns[index].loses_values)
    }

    /// Narrows every construct, again and again until no sort gains a kind of exit.
    pub fn derive(semantics: &Semantics) -> Self {
        let signature = semantics.signature();
        let every_exit =
            signature.constructors().filter(|(_, exit)| exit.kind == ConstructorKind::Exit);
        let every_exit: BTreeSet<_> = every_exit.map(|(id, _)| id).collect();
        let mut exits = vec![Vec::new(); signature.sorts().len()];
        let mut budget = narrow::STATES_IN_ALL;
        loop {
            let mut found = Patterns {
                patterns: Vec::new(),
                exits: exits.clone(),
                mistakes: Vec::new(),
                unbounded: Vec::new(),
            };
            for (id, constructor) in
                signature.constructors().filter(|(_, constructor)| constructor.is_source())
            {
                let has_rules = !semantics.machine.rules_for_code(Head::Constructor(id)).is_empty();
                let (Some(sort), true) = (
                    constructor.sort(),
                    has_rules || !matches!(constructor.kind, ConstructorKind::Part(_)),
                ) else {
                    continue;
                };
                let own =
                    match narrow::narrow(semantics, &exits, id, &mut budget, &mut found.mistakes) {
                        Ok(pattern) => {
                            let own = pattern.exits.clone();
                            found.patterns.push(pattern);
                            own
                        }
                        Err(error) => {
                            found.unbounded.push(error);
                            every_exit.clone()
                        }
                    };
                let known = &mut found.exits[sort.index()];
                *known = own.union(&known.iter().copied().collect()).copied().collect();
                if budget == 0 {
                    found.exits.fill(every_exit.into_iter().collect());
                    return found;
                }
            }
            if found.exits == exits {
                return found;
            }
            exits = found.exits;
        }
    }
}

impl Move {
    /// The moves that come directly after this one.
    pub fn branches(&self) -> Vec<&Move> {
        match self {
            Move::Apply { then, .. } => vec![then],
            Move::Test { cases, .. } => cases.iter().map(|case| &case.1).collect(),
            Move::Split { yes, no, .. } => vec![yes, no],
            Move::Evaluate { then, handlers, .. } => std::iter::once(&**then)
                .chain(handlers.iter().map(|handler| &handler.then))
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn branches_mut(&mut self) -> Vec<&mut Move> {
        match self {
            Move::Apply { then, .. } => vec![then],
            Move::Test { cases, .. } => cases.iter_mut().map(|case| &mut case.1).collect(),
            Move::Split { yes, no, .. } => vec![yes, no],
            Move::Evaluate { then, handlers, .. } => std::iter::once(&mut **then)
                .chain(handlers.iter_mut().map(|handler| &mut handler.then))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// What this move itself uses.
    pub fn args(&self) -> Vec<&Arg> {
        match self {
            Move::Apply { args, .. } | Move::Go { args, .. } => args.iter().collect(),
            Move::Split { subject, split: Split::Same(other), .. } => vec![subject, other],
            Move::Test { value: arg, .. }
            | Move::Split { subject: arg, .. }
            | Move::Evaluate { code: arg, .. }
            | Move::Finish(arg) => vec![arg],
            Move::Raise { label, payload, .. } => label.iter().chain(payload).collect(),
            Move::Stop => Vec::new(),
        }
    }

    pub fn args_mut(&mut self) -> Vec<&mut Arg> {
        match self {
            Move::Apply { args, .. } | Move::Go { args, .. } => args.iter_mut().collect(),
            Move::Split { subject, split: Split::Same(other), .. } => vec![subject, other],
            Move::Test { value: arg, .. }
            | Move::Split { subject: arg, .. }
            | Move::Evaluate { code: arg, .. }
            | Move::Finish(arg) => vec![arg],
            Move::Raise { label, payload, .. } => label.iter_mut().chain(payload).collect(),
            Move::Stop => Vec::new(),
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
