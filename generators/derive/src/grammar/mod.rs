//! Makes a parser of the concrete syntax in a `.sem` file.
//!
//! `forms` turns each form, such as `{ left "+" right }`, into productions. `table` has `lrtable`
//! build an LR(1) table of those, and settles its conflicts by precedence. `parser` runs that table
//! on the tokens that `lexer` finds, some by the patterns of `tokens`. A `layout` is a form in
//! reverse, with which a trace writes a term.

mod forms;
mod layout;
mod lexer;
mod parser;
mod table;
mod tokens;

pub(crate) use layout::{Layout, Piece};
pub use lexer::wrapping_integer;
use semflow_framework::signature::{ConstructorId, Signature};
use semflow_framework::{Constant, Diagnostic, Span};

use self::lexer::{Token, Vocabulary};
use self::table::Table;
use crate::sem::{Associativity, File};

#[derive(Debug)]
pub(crate) struct Grammar {
    vocabulary: Vocabulary,
    productions: Vec<Production>,
    table: Table,
    /// What a syntax error calls each sort, with the tokens that it can start with.
    sorts: Vec<(String, Vec<Token>)>,
    /// Each token that may be left out, with those before which it may.
    omissions: Vec<(Token, Vec<Token>)>,
    /// The keywords that are names wherever they cannot stand as keywords.
    contextual: Vec<Token>,
    pub layouts: Vec<Layout>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Symbol {
    Token(Token),
    Nonterminal(usize),
}

#[derive(Debug)]
struct Production {
    nonterminal: usize,
    symbols: Vec<Symbol>,
    build: Build,
    /// The form that it comes from.
    span: Span,
    /// The construct that it builds, whose precedence it has.
    constructor: Option<ConstructorId>,
}

/// What a production makes of its symbols.
#[derive(Debug)]
enum Build {
    Tree(Template),
    /// Its last symbol is the first item of a list, or else a further one.
    Item {
        is_first: bool,
    },
    /// The items so far are a whole list.
    List,
}

/// A tree with holes.
#[derive(Clone, Debug)]
pub(crate) enum Template {
    /// The tree of the symbol at this position.
    Symbol(usize),
    /// A second node for the name at this position.
    SameName(usize),
    /// A copy of any other tree at this position.
    Copy(usize),
    Name(String),
    Literal(Constant),
    List(Vec<Template>),
    Node(ConstructorId, Vec<Template>),
}

impl Grammar {
    /// What opens and closes its simplest comment.
    pub fn comment_marks(&self) -> Option<(&str, &str)> {
        let comments = self.vocabulary.comments.iter();
        let marks = comments
            .map(|comment| (comment.open.as_str(), comment.close.as_deref().unwrap_or_default()));
        marks.min_by_key(|(open, close)| (close.len(), open.len()))
    }

    /// The grammar of `file`, if it has one.
    pub fn new(file: &File, signature: &Signature) -> Result<Option<Self>, Vec<Diagnostic>> {
        if file.grammar.forms.is_empty() {
            return Ok(None);
        }
        let mut vocabulary = Vocabulary::new(file)?;
        let expanded = forms::expand(file, signature, &mut vocabulary)?;
        let table = Table::new(file, signature, &vocabulary, &expanded)?;
        let sorts = expanded.sorts().map(|(nonterminal, sort)| {
            let name = &signature.sorts()[sort.index()].name;
            let given = file
                .sorts
                .iter()
                .find(|declared| declared.name.text == name)
                .and_then(|declared| declared.description.clone());
            let article = if name.starts_with(['A', 'E', 'I', 'O', 'U']) { "an" } else { "a" };
            (
                given.unwrap_or_else(|| format!("{article} `{name}`")),
                table.firsts[nonterminal].clone(),
            )
        });
        let sorts = sorts.collect();
        let omissions = file.grammar.omissions.iter().map(|(omitted, before)| {
            let before =
                before.iter().map(|keyword| vocabulary.find(keyword)).chain([Ok(Token::END)]);
            Ok((vocabulary.find(omitted)?, before.collect::<Result<_, _>>()?))
        });
        let omissions =
            omissions.collect::<Result<_, Diagnostic>>().map_err(|error| vec![error])?;
        let contextual = file.grammar.contextual.iter().map(|keyword| vocabulary.find(keyword));
        let contextual = contextual.collect::<Result<_, _>>().map_err(|error| vec![error])?;
        let forms::Expanded { productions, layouts, .. } = expanded;
        Ok(Some(Grammar { vocabulary, productions, table, sorts, omissions, contextual, layouts }))
    }

    /// The precedence of `constructor`, counted from the loosest.
    pub fn level(&self, constructor: ConstructorId) -> Option<(usize, Associativity)> {
        self.table.levels.get(&constructor).copied()
    }
}
