//! The syntax of `.sem` files, before any name is looked up.

mod lexer;
mod parser;
mod upgrade;

pub(crate) use lexer::fingerprint;
pub(crate) use parser::parse;
use semflow_framework::signature::Given;
use semflow_framework::{Constant, Span};
pub(crate) use upgrade::upgraded;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Debug, Default)]
pub(crate) struct File<'a> {
    /// Where each declaration stands.
    pub declarations: Vec<Span>,
    pub integer_bits: Option<(i64, Span)>,
    /// From `integers none`.
    pub lacks_integers: bool,
    pub falsy: Option<Vec<Constant>>,
    pub nil_name: Option<&'a str>,
    pub boolean_names: Vec<(bool, &'a str)>,
    pub negations: Vec<Word<'a>>,
    pub sorts: Vec<SortDeclaration<'a>>,
    pub values: Vec<ConstructorDeclaration<'a>>,
    pub exits: Vec<ConstructorDeclaration<'a>>,
    pub primitives: Vec<PrimitiveDeclaration<'a>>,
    /// In the order of the file.
    pub behaviour: Vec<Behaviour<'a>>,
    pub scopes: Vec<ScopeDeclaration<'a>>,
    pub builtins: Vec<Word<'a>>,
    pub grammar: Grammar<'a>,
    pub requirements: Vec<Requirement<'a>>,
    /// From `display function = "text"`.
    pub displays: Vec<(Word<'a>, String)>,
}

impl File<'_> {
    /// Whether it says how names are resolved. With a grammar alone, every variable is global.
    pub fn declares_scopes(&self) -> bool {
        !(self.scopes.is_empty() && self.builtins.is_empty() && self.grammar.forms.is_empty())
    }
}

/// `KEYWORD Constructor(children)`, and what follows that.
#[derive(Debug)]
pub(crate) struct ScopeDeclaration<'a> {
    pub kind: ScopeKind,
    pub constructor: Word<'a>,
    pub children: Vec<Word<'a>>,
    /// From `= child`.
    pub code: Option<Word<'a>>,
    /// From `= constant`.
    pub default: Option<Constant>,
    /// From `in child, ...`.
    pub seen_by: Vec<Word<'a>>,
    pub is_onward: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ScopeKind {
    Scope,
    Function,
    Parameter,
    Define,
    Bind,
    Hoist,
    Global,
    Globals,
}

/// `require local Subject(children), ... CONDITION fails "message"`.
#[derive(Debug)]
pub(crate) struct Requirement<'a> {
    pub is_local: bool,
    pub subjects: Vec<Place<'a>>,
    pub condition: Condition<'a>,
    pub message: Option<String>,
}

/// A construct, and perhaps some of its children.
#[derive(Debug)]
pub(crate) struct Place<'a> {
    pub constructor: Word<'a>,
    pub children: Vec<Word<'a>>,
}

#[derive(Debug)]
pub(crate) enum Condition<'a> {
    /// `inside A up to B`, which is not wanted after `not`.
    Inside {
        is_wanted: bool,
        around: Vec<Place<'a>>,
        up_to: Vec<Place<'a>>,
    },
    /// `in A(child)`, likewise.
    In {
        is_wanted: bool,
        parents: Vec<Place<'a>>,
    },
    AtMost(usize),
    Unique,
    Defined,
    /// `unread in child`.
    Unread(Word<'a>),
}

/// The concrete syntax.
#[derive(Debug, Default)]
pub(crate) struct Grammar<'a> {
    pub forms: Vec<Form<'a>>,
    /// The forms of `internal` constructs, which only traces use.
    pub internal_forms: Vec<Form<'a>>,
    /// The levels of precedence, from the loosest.
    pub levels: Vec<(Associativity, Vec<Word<'a>>)>,
    pub comments: Vec<CommentDeclaration>,
    pub tokens: Vec<TokenDeclaration<'a>>,
    /// From `ignore-case keywords, names`.
    pub keywords_ignore_case: bool,
    pub names_ignore_case: bool,
    /// The keywords that are names wherever they cannot stand as keywords.
    pub contextual: Vec<Keyword>,
    /// The further characters that a name may hold.
    pub letters: String,
    /// From `omit ";" before "}"`.
    pub omissions: Vec<(Keyword, Vec<Keyword>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct CommentDeclaration {
    pub open: String,
    /// Absent if the line's end closes it.
    pub close: Option<String>,
    pub nests: bool,
}

/// ``token KIND `pattern` base N escape "written" = "meant", ...``.
#[derive(Debug)]
pub(crate) struct TokenDeclaration<'a> {
    pub kind: Word<'a>,
    /// With its backquotes.
    pub pattern: Word<'a>,
    pub base: u32,
    pub escapes: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    Neither,
}

#[derive(Clone, Debug)]
pub(crate) struct Keyword {
    pub text: String,
    pub span: Span,
}

/// One way to write something: `{ parts }`, and the tree that this stands for.
#[derive(Debug)]
pub(crate) struct Form<'a> {
    pub span: Span,
    pub kind: FormKind,
    pub parts: Vec<Part<'a>>,
    pub tree: Term<'a>,
    /// From `default child = tree`.
    pub defaults: Vec<(Word<'a>, Term<'a>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormKind {
    /// It stands beside its construct.
    Own,
    Syntax,
    Program,
}

#[derive(Debug)]
pub(crate) enum Part<'a> {
    Keyword(Keyword),
    Child(Child<'a>),
    /// `( parts | parts )`. What may be left out has an empty first alternative.
    Choice(Vec<Vec<Part<'a>>>),
}

/// `name:Only+/"separator"?`, of which all but the name may be left out.
#[derive(Debug)]
pub(crate) struct Child<'a> {
    pub name: Word<'a>,
    pub only: Option<Word<'a>>,
    pub needs_item: bool,
    pub separator: Option<Keyword>,
    pub may_trail: bool,
}

#[derive(Debug)]
pub(crate) struct SortDeclaration<'a> {
    pub name: Word<'a>,
    pub is_statement: bool,
    /// What a syntax error calls its constructs.
    pub description: Option<String>,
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
    pub refusals: Vec<RefusalDeclaration<'a>>,
    /// From `may ^exit`.
    pub exits: Vec<Word<'a>>,
    /// From `fails "message"`.
    pub failure: Option<String>,
    /// From `strict "message"`.
    pub strict_failure: Option<String>,
    /// From `constructor "init"`, with the place of the word.
    pub constructor: Option<(Span, String)>,
    /// From `kind "list"`, with the place of the word.
    pub kind: Option<(Span, String)>,
    pub hooks: Vec<HookDeclaration>,
}

/// One choice of `hooks "method" | constant = "method"`.
#[derive(Debug)]
pub(crate) struct HookDeclaration {
    pub span: Span,
    pub when: Option<Constant>,
    pub method: String,
}

/// `refuses each parameter = constant | ... if other = given and ...`, where `each` and the
/// conditions may be left out.
#[derive(Debug)]
pub(crate) struct RefusalDeclaration<'a> {
    pub is_each: bool,
    pub parameter: Word<'a>,
    pub constants: Vec<Constant>,
    pub conditions: Vec<(Word<'a>, Given)>,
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
