//! The terms of a run, and how patterns match and build them.
//!
//! The program's tree is not copied: a term refers to it until a rule takes a node apart.

use std::rc::Rc;

use semflow_framework::builder::Items;
use semflow_framework::limits;
use semflow_framework::signature::ConstructorId;
use semflow_framework::tree::{Syntax, SyntaxId, Tree};
use smallvec::SmallVec;

use super::{Data, Value};
use crate::rules::{Head, MatchType, Pattern, Variable};

/// A hole is looked for this far down, since the other children may be of any size.
const DEEPEST_HOLE: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    /// Never a piece of syntax or data, which have the forms below.
    Value(Value),
    /// A construct or a name of the program.
    Syntax(SyntaxId),
    Items(Items),
    Node(Rc<Node>),
    Hole,
}

#[derive(Debug)]
pub(super) struct Node {
    pub head: Head,
    /// The construct of the program whose rules built it.
    pub origin: SyntaxId,
    pub args: SmallVec<[Term; 3]>,
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.head == other.head && limits::with_stack(|| self.args == other.args)
    }
}

/// Terms are as deep as the program's recursion.
impl Drop for Node {
    fn drop(&mut self) {
        if self
            .args
            .iter()
            .any(|arg| matches!(arg, Term::Node(node) if Rc::strong_count(node) == 1))
        {
            limits::with_stack(|| self.args.clear());
        }
    }
}

impl Term {
    pub fn of_syntax(tree: &Tree, node: SyntaxId) -> Term {
        match tree.get(node) {
            Syntax::List(_) => Term::Items(node.into()),
            Syntax::Literal(constant) => Term::Value(Value::Constant(constant.clone())),
            _ => Term::Syntax(node),
        }
    }

    pub fn of_value(tree: &Tree, value: Value) -> Term {
        match value {
            Value::Syntax(node) => Term::of_syntax(tree, node),
            Value::Data(Data(node)) => Term::Node(node),
            plain => Term::Value(plain),
        }
    }

    /// Adds this term to the arguments of a primitive, spreading a list of results.
    pub fn push_values(&self, values: &mut Vec<Value>) {
        let mut term = self;
        while let Term::Node(cell) = term
            && cell.head == Head::MoreValues
        {
            cell.args[0].push_values(values);
            term = &cell.args[1];
        }
        values.extend(match term {
            Term::Value(value) => Some(value.clone()),
            Term::Syntax(node) => Some(Value::Syntax(*node)),
            Term::Items(items) => Some(Value::Syntax(items.list())),
            Term::Node(node) => {
                (node.head != Head::NoValues).then(|| Value::Data(Data(node.clone())))
            }
            Term::Hole => None,
        });
    }

    #[inline]
    pub fn head(&self, tree: &Tree) -> Option<Head> {
        match self {
            Term::Value(_) => None,
            Term::Syntax(node) => tree.constructor_id(*node).map(Head::Constructor),
            Term::Items(items) => {
                Some(if items.slice(tree).is_empty() { Head::Nil } else { Head::Cons })
            }
            Term::Node(node) => Some(node.head),
            Term::Hole => Some(Head::Hole),
        }
    }

    pub fn constructor(&self, tree: &Tree) -> Option<ConstructorId> {
        if let Some(Head::Constructor(id)) = self.head(tree) { Some(id) } else { None }
    }

    /// This frame with `inner` in its hole. A term with no hole stays as it is.
    pub fn plugged(&self, inner: &Term) -> Term {
        self.try_plugged(inner, DEEPEST_HOLE).unwrap_or_else(|| self.clone())
    }

    fn try_plugged(&self, inner: &Term, depth: usize) -> Option<Term> {
        let Term::Node(node) = self else { return (*self == Term::Hole).then(|| inner.clone()) };
        let depth = depth.checked_sub(1)?;
        let mut children = node.args.iter().enumerate();
        let (position, child) = children
            .find_map(|(position, arg)| Some((position, arg.try_plugged(inner, depth)?)))?;
        let mut args = node.args.clone();
        args[position] = child;
        Some(Term::Node(Rc::new(Node { args, ..**node })))
    }

    #[inline]
    pub fn class(&self, tree: &Tree) -> MatchType {
        self.head(tree).map_or(MatchType::VALUE, |head| head.class(tree.signature()))
    }

    /// The construct of the program that this term is, or came from.
    pub fn origin(&self, tree: &Tree) -> SyntaxId {
        match self {
            Term::Syntax(node) => *node,
            Term::Items(items) => items.list(),
            Term::Node(node) => node.origin,
            Term::Value(_) | Term::Hole => tree.root(),
        }
    }
}

/// The variables of the rule being tried.
pub(super) struct Bindings<'a> {
    pub tree: &'a Tree,
    terms: Vec<Term>,
}

impl<'a> Bindings<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        Bindings { tree, terms: Vec::new() }
    }

    pub fn bind(&mut self, variable: usize, term: Term) {
        if self.terms.len() <= variable {
            self.terms.resize(variable + 1, Term::Hole);
        }
        self.terms[variable] = term;
    }

    pub fn get(&self, variable: usize) -> &Term {
        &self.terms[variable]
    }

    pub fn matches(&mut self, variables: &[Variable], pattern: &Pattern, term: &Term) -> bool {
        let tree = self.tree;
        let (head, patterns) = match pattern {
            Pattern::Variable(variable) => {
                let accepts = variables[*variable].accepts;
                let is_accepted = accepts == MatchType::ANY || accepts.accepts(term.class(tree));
                if is_accepted {
                    self.bind(*variable, term.clone());
                }
                return is_accepted;
            }
            Pattern::Constant(wanted) => {
                return matches!(term, Term::Value(Value::Constant(found)) if found == wanted);
            }
            Pattern::Node(head, patterns) => (*head, patterns),
        };
        if term.head(tree) != Some(head) {
            return false;
        }
        match term {
            Term::Node(node) => patterns
                .iter()
                .zip(&node.args)
                .all(|(pattern, arg)| self.matches(variables, pattern, arg)),
            Term::Syntax(node) => {
                (patterns.iter().zip(tree.children(*node))).all(|(pattern, &child)| {
                    self.matches(variables, pattern, &Term::of_syntax(tree, child))
                })
            }
            Term::Items(items) => items.split(tree).is_none_or(|(first, rest)| {
                self.matches(variables, &patterns[0], &Term::of_syntax(tree, first))
                    && self.matches(variables, &patterns[1], &Term::Items(rest))
            }),
            Term::Value(_) | Term::Hole => true,
        }
    }

    pub fn build(&self, pattern: &Pattern, origin: SyntaxId) -> Term {
        match pattern {
            Pattern::Variable(variable) => self.terms[*variable].clone(),
            Pattern::Constant(constant) => Term::Value(Value::Constant(constant.clone())),
            Pattern::Node(Head::Hole, _) => Term::Hole,
            Pattern::Node(head, args) => {
                let args = args.iter().map(|arg| self.build(arg, origin)).collect();
                Term::Node(Rc::new(Node { head: *head, origin, args }))
            }
        }
    }
}
