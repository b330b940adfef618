//! Checked small-step rules, and the patterns that they and the machines are written in.

pub(crate) mod notation;
pub(crate) mod unify;
pub(crate) mod unmatched;

use semflow_framework::signature::{
    ConstructorId, ConstructorKind, PrimitiveId, Signature, SortId,
};
use semflow_framework::{Constant, Span};

/// The root of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Constructor(ConstructorId),
    /// The cells of a list of constructs.
    Nil,
    Cons,
    /// The cells of a list of results.
    NoValues,
    MoreValues,
    /// The place in a frame where the result goes.
    Hole,
}

impl Head {
    pub const BUILT_IN: usize = 5;

    /// A dense number, for tables of rules.
    pub fn index(self) -> usize {
        match self {
            Head::Nil => 0,
            Head::Cons => 1,
            Head::NoValues => 2,
            Head::MoreValues => 3,
            Head::Hole => 4,
            Head::Constructor(id) => Self::BUILT_IN + id.index(),
        }
    }

    pub fn class(self, signature: &Signature) -> MatchType {
        match self {
            Head::Nil | Head::Cons | Head::Hole => MatchType::CODE,
            Head::NoValues | Head::MoreValues => MatchType::VALUE,
            Head::Constructor(id) => match signature.constructor(id).kind {
                ConstructorKind::Value => MatchType::VALUE,
                ConstructorKind::Exit => MatchType::ABRUPT,
                _ => MatchType::CODE,
            },
        }
    }
}

/// The classes of term that a variable accepts. The paper's values are our normal and abrupt
/// results, and its nonvalues our code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MatchType(u8);

impl MatchType {
    pub const CODE: Self = Self(1);
    pub const VALUE: Self = Self(2);
    pub const ABRUPT: Self = Self(4);
    pub const RESULT: Self = Self(6);
    pub const ANY: Self = Self(7);

    /// The match type that the spelling of a variable gives it, as in a paper.
    pub fn of_name(name: &str) -> Self {
        let stem =
            name.split('_').next().unwrap_or(name).trim_end_matches(|c: char| c.is_ascii_digit());
        match stem {
            _ if name.ends_with('\'') => Self::ANY,
            "e" | "es" => Self::CODE,
            "v" | "vs" => Self::VALUE,
            "r" => Self::RESULT,
            _ => Self::ANY,
        }
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        Some(Self(self.0 & other.0)).filter(|both| both.0 != 0)
    }

    pub fn accepts(self, class: Self) -> bool {
        self.0 & class.0 != 0
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    pub name: String,
    pub accepts: MatchType,
}

/// A term with variables, which index the list of their rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    Variable(usize),
    Constant(Constant),
    Node(Head, Vec<Pattern>),
}

impl Pattern {
    pub const HOLE: Pattern = Pattern::Node(Head::Hole, Vec::new());

    pub fn head(&self) -> Option<Head> {
        match self {
            Pattern::Node(head, _) => Some(*head),
            _ => None,
        }
    }

    /// The arguments of a node. Other patterns have none.
    pub fn args(&self) -> &[Pattern] {
        match self {
            Pattern::Node(_, args) => args,
            _ => &[],
        }
    }

    /// Whether `is_wanted` holds of this pattern or of one inside it.
    pub fn contains(&self, is_wanted: &impl Fn(&Pattern) -> bool) -> bool {
        is_wanted(self) || self.args().iter().any(|arg| arg.contains(is_wanted))
    }

    /// A copy with each variable replaced.
    pub fn substitute(&self, replace: &impl Fn(usize) -> Pattern) -> Pattern {
        match self {
            Pattern::Variable(variable) => replace(*variable),
            Pattern::Constant(_) => self.clone(),
            Pattern::Node(head, args) => {
                Pattern::Node(*head, args.iter().map(|arg| arg.substitute(replace)).collect())
            }
        }
    }

    /// A copy with `variable` replaced by `term`.
    pub fn replace(&self, variable: usize, term: &Pattern) -> Pattern {
        self.substitute(&|other| {
            if other == variable { term.clone() } else { Pattern::Variable(other) }
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    Primitive(PrimitiveId),
    /// Whether two labels are spelled alike. It is decided while a graph is built.
    Same,
}

/// `let result = callee(args) in`
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub callee: Callee,
    pub args: Vec<Pattern>,
    pub result: Pattern,
    /// The sort of the code that it gives, if it gives code.
    pub code: Option<SortId>,
    /// The constants and named values that it is declared to give. Empty if it can give any value.
    pub gives: Vec<Pattern>,
}

impl Call {
    pub fn map(&self, map: impl Fn(&Pattern) -> Pattern) -> Call {
        let args = self.args.iter().map(&map).collect();
        Call { args, result: map(&self.result), gives: self.gives.clone(), ..*self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Premise {
    /// `let [from ~> to] in`, between two variables.
    Step {
        from: usize,
        to: usize,
    },
    Call(Call),
}

/// Who wrote a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Author {
    User,
    /// `evaluate`, to evaluate a child.
    Congruence,
    /// `evaluate`, to pass an abrupt result upward.
    PassOn,
    /// The rule language, for lists.
    Lists,
}

/// A small-step rule in straightened form.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    pub span: Span,
    pub author: Author,
    /// Whether it applies only where no other rule does. Such rules come after all others.
    pub is_fallback: bool,
    pub variables: Vec<Variable>,
    pub left: Pattern,
    pub premises: Vec<Premise>,
    pub right: Pattern,
}

impl Rule {
    /// The calls before its first step.
    pub fn leading_calls(&self) -> impl Iterator<Item = &Call> {
        self.premises.iter().map_while(|premise| match premise {
            Premise::Call(call) => Some(call),
            Premise::Step { .. } => None,
        })
    }

    /// The variables before and after its first step, if it has one.
    pub fn step(&self) -> Option<(usize, usize)> {
        self.premises.iter().find_map(|premise| match premise {
            Premise::Step { from, to } => Some((*from, *to)),
            Premise::Call(_) => None,
        })
    }
}

/// For each head, the indices of the rules that can apply to a term with it.
#[derive(Clone, Debug, Default)]
pub(crate) struct RuleIndex(Vec<Vec<usize>>);

impl RuleIndex {
    pub fn new(heads: impl Iterator<Item = Option<Head>>) -> Self {
        let mut table: Vec<Vec<usize>> = Vec::new();
        for (rule, head) in heads.enumerate() {
            if let Some(head) = head {
                table.resize_with(table.len().max(head.index() + 1), Vec::new);
                table[head.index()].push(rule);
            }
        }
        RuleIndex(table)
    }

    #[inline]
    pub fn get(&self, head: Head) -> &[usize] {
        self.0.get(head.index()).map_or(&[], Vec::as_slice)
    }
}
