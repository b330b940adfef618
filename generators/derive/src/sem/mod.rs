//! The syntax of `.sem` files, before any name is looked up.

mod lexer;
mod parser;

pub(crate) use lexer::fingerprint;
pub(crate) use parser::parse;
use semflow_framework::{Constant, Span};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug, Default)]
pub(crate) struct File<'a> {
    pub integer_bits: Option<(i64, Span)>,
    pub falsy: Option<Vec<Constant>>,
    pub nil_name: Option<&'a str>,
    pub sorts: Vec<SortDeclaration<'a>>,
    pub values: Vec<ConstructorDeclaration<'a>>,
    pub exits: Vec<ConstructorDeclaration<'a>>,
    pub primitives: Vec<PrimitiveDeclaration<'a>>,
    /// In the order of the file.
    pub behaviour: Vec<Behaviour<'a>>,
}

#[derive(Debug)]
pub(crate) struct SortDeclaration<'a> {
    pub name: Word<'a>,
    pub is_statement: bool,
    pub constructors: Vec<ConstructorDeclaration<'a>>,
}

#[derive(Debug)]
pub(crate) struct ConstructorDeclaration<'a> {
    /// `group` or `internal`.
    pub modifier: Option<Word<'a>>,
    pub name: Word<'a>,
    pub fields: Vec<Field<'a>>,
}

#[derive(Debug)]
pub(crate) struct Field<'a> {
    pub name: Word<'a>,
    /// Absent for a field that holds a result.
    pub type_name: Option<Word<'a>>,
    pub is_list: bool,
}

#[derive(Debug)]
pub(crate) struct PrimitiveDeclaration<'a> {
    pub name: Word<'a>,
    pub parameters: Vec<Word<'a>>,
    pub results: Vec<Term<'a>>,
    /// Each is a word and the parameters that it names, as in `writes name = value`.
    pub attributes: Vec<(Word<'a>, Vec<Word<'a>>)>,
    /// From `refuses parameter = constant | ...`.
    pub refusals: Vec<(Word<'a>, Vec<Constant>)>,
    /// From `may ^exit`.
    pub exits: Vec<Word<'a>>,
}

#[derive(Debug)]
pub(crate) enum Behaviour<'a> {
    Rule(Rule<'a>),
    /// `evaluate Constructor(child, ...)`.
    Evaluate(Word<'a>, Vec<Word<'a>>),
}

#[derive(Debug)]
pub(crate) struct Rule<'a> {
    /// Whether it is an `otherwise rule`.
    pub is_fallback: bool,
    pub name: Word<'a>,
    pub left: Term<'a>,
    pub premises: Vec<Premise<'a>>,
    pub right: Term<'a>,
}

#[derive(Debug)]
pub(crate) enum Premise<'a> {
    /// `let [from ~> to] in`
    Step { from: Term<'a>, to: Term<'a> },
    /// `let result = primitive(args) in`
    Call { result: Term<'a>, primitive: Word<'a>, args: Vec<Term<'a>> },
}

#[derive(Debug)]
pub(crate) struct Term<'a> {
    pub kind: TermKind<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum TermKind<'a> {
    Variable(&'a str),
    Constant(Constant),
    /// `Name(args)`, or `^name(args)` for an exit.
    Construct(Word<'a>, Vec<Term<'a>>),
    /// `[items | rest]` is a list of constructs, and `{items | rest}` a list of results.
    List {
        of_results: bool,
        items: Vec<Term<'a>>,
        rest: Option<Box<Term<'a>>>,
    },
}
