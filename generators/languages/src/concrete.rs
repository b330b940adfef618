//! An adaptor for tree-sitter grammars: it parses a [`Source`] into a concrete syntax tree that
//! has no errors in it, or gives the first syntax error as a [`Diagnostic`].
//!
//! A front end walks the [`Node`]s and calls a [`TreeBuilder`](semflow_framework::tree::TreeBuilder).
//! Parsing takes no stack, so the tree may be of any height: wrap the walk in
//! [`with_stack`](semflow_framework::limits::with_stack).
//!
//! ```
//! use semflow_framework::Source;
//! use semflow_languages::concrete::ConcreteTree;
//!
//! let source = Source::new("a.json", r#"{"ready": true}"#);
//! let tree = ConcreteTree::parse(tree_sitter_json::LANGUAGE, &source).unwrap();
//! let object = tree.root().children().next().unwrap();
//! let pair = object.children().next().unwrap();
//! assert_eq!(pair.kind(), "pair");
//! assert_eq!(source.slice(pair.field("value").unwrap().span()), "true");
//! ```

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use semflow_framework::{Diagnostic, Source, Span};
use tree_sitter::{Language, ParseOptions, ParseState, Parser, Tree};

/// How many bytes the parser is handed at a time, and so how far it reads past an error.
const CHUNK: usize = 64;

/// The most alternatives that a syntax error lists.
const ALTERNATIVES: usize = 6;

/// The concrete syntax of a file that has no syntax error.
#[derive(Debug)]
pub struct ConcreteTree(Tree);

/// A node of a [`ConcreteTree`].
#[derive(Clone, Copy, Debug)]
pub struct Node<'t>(tree_sitter::Node<'t>);

impl ConcreteTree {
    /// Parses `source`. A grammar's crate exports `grammar` as `LANGUAGE`.
    pub fn parse(grammar: impl Into<Language>, source: &Source) -> Result<Self, Diagnostic> {
        Self::parse_masked(grammar, source, source.text().as_bytes())
    }

    /// Parses `masked` in place of `source`, to hide tokens that the grammar misreads. Each token
    /// must stand at the same offsets in both.
    pub fn parse_masked(
        grammar: impl Into<Language>,
        source: &Source,
        masked: &[u8],
    ) -> Result<Self, Diagnostic> {
        let (grammar, mut parser) = (grammar.into(), Parser::new());
        parser
            .set_language(&grammar)
            .map_err(|error| Diagnostic::new(format!("cannot load the grammar: {error}")))?;

        if let Some(tree) = parse_quickly(&mut parser, masked) {
            return Ok(ConcreteTree(tree));
        }
        let (tree, stop) = parse_to_first_error(&mut parser, masked);
        let tree = tree.ok_or_else(|| Diagnostic::new("the grammar cannot parse"))?;
        if !tree.root_node().has_error() {
            return Ok(ConcreteTree(tree));
        }
        let (found, symbol) = stop.next_token(&tree, masked);
        Err(Diagnostic::expected(source, found, &expected(&grammar, stop.state, symbol)))
    }

    /// The whole file.
    pub fn root(&self) -> Node<'_> {
        Node(self.0.root_node())
    }
}

impl<'t> Node<'t> {
    /// The name of its rule in the grammar, or the text of an anonymous token.
    pub fn kind(self) -> &'t str {
        self.0.kind()
    }

    /// Where it stands.
    pub fn span(self) -> Span {
        self.0.byte_range().into()
    }

    /// Its first child with the field name `name`.
    pub fn field(self, name: &str) -> Option<Node<'t>> {
        self.0.child_by_field_name(name).map(Node)
    }

    /// Its named children, without comments and other extras.
    pub fn children(self) -> impl Iterator<Item = Node<'t>> {
        self.all_children().filter(|child| child.0.is_named())
    }

    /// Like [`children`](Self::children), with keywords and punctuation too.
    pub fn all_children(self) -> impl Iterator<Item = Node<'t>> {
        let (mut cursor, mut is_first) = (self.0.walk(), true);
        let next = move || {
            let has_moved = match std::mem::take(&mut is_first) {
                true => cursor.goto_first_child(),
                false => cursor.goto_next_sibling(),
            };
            has_moved.then(|| cursor.node())
        };
        std::iter::from_fn(next).filter(|child| !child.is_extra()).map(Node)
    }
}

/// The tree of `text`, unless it has an error or takes so long that it probably has.
///
/// Recovery from errors can take quadratic time, and tree-sitter cannot be told not to recover.
fn parse_quickly(parser: &mut Parser, text: &[u8]) -> Option<Tree> {
    let deadline = Instant::now() + Duration::from_micros(10_000 + 2 * text.len() as u64);
    let mut watch = |state: &ParseState| match state.has_error() || Instant::now() > deadline {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let options = ParseOptions::new().progress_callback(&mut watch);
    let mut read = |offset: usize, _| text.get(offset..).unwrap_or_default();
    let tree = parser.parse_with_options(&mut read, None, Some(options));
    tree.filter(|tree| !tree.root_node().has_error())
}

/// Where the parser last stood, before any recovery.
#[derive(Clone, Copy, Default)]
struct Stop {
    state: u16,
    row: usize,
    column: usize,
    is_recovering: bool,
}

/// Ends the text soon after recovery starts. Only the parser's log tells when, and it is slow.
fn parse_to_first_error(parser: &mut Parser, text: &[u8]) -> (Option<Tree>, Stop) {
    let shared = Arc::new(Mutex::new(Stop::default()));
    let stop = || *shared.lock().unwrap_or_else(PoisonError::into_inner);
    let logged = shared.clone();
    parser.reset();
    parser.set_logger(Some(Box::new(move |_, message| {
        logged.lock().unwrap_or_else(PoisonError::into_inner).follow(message);
    })));
    let mut end = 0;
    let mut read = |offset: usize, _| {
        if !stop().is_recovering {
            end = (offset + CHUNK).clamp(end, text.len());
        }
        text.get(offset..end).unwrap_or_default()
    };
    (parser.parse_with_options(&mut read, None, None), stop())
}

impl Stop {
    /// Takes in one line of the parser's log.
    fn follow(&mut self, message: &str) {
        self.is_recovering |= message.starts_with("resume version");
        let number = |key| message.split(", ").find_map(|it| it.strip_prefix(key)?.parse().ok());
        if !self.is_recovering
            && message.starts_with("process version")
            && let [Some(state), Some(row), Some(column)] = ["state:", "row:", "col:"].map(number)
        {
            (self.state, self.row, self.column) = (state as u16, row, column);
        }
    }

    /// The token that the parser had no move for, and its symbol. At the end, its span is empty.
    fn next_token(self, tree: &Tree, text: &[u8]) -> (Span, Option<u16>) {
        let lines = text.split_inclusive(|&byte| byte == b'\n').take(self.row);
        let passed = text.len().min(lines.map(<[u8]>::len).sum::<usize>() + self.column);
        let start = text.len() - text[passed..].trim_ascii_start().len();
        match tree.root_node().descendant_for_byte_range(start, start + 1) {
            Some(token) if start < text.len() => {
                ((start..token.end_byte().max(start)).into(), Some(token.grammar_id()))
            }
            _ => ((passed..passed).into(), None),
        }
    }
}

/// Names the first few things that may come in `state`, other than `found`.
fn expected(grammar: &Language, state: u16, found: Option<u16>) -> String {
    let moves = |state| grammar.lookahead_iterator(state).into_iter().flatten();
    // What most states allow, such as a comment, is no help.
    let states = grammar.parse_state_count();
    let is_extra = |symbol| {
        let allowing = (0..states).filter(|&it| moves(it as u16).any(|it| it == symbol));
        10 * allowing.count() > 9 * states
    };
    let name = |symbol| {
        let kind = grammar.node_kind_for_id(symbol)?;
        let is_named = grammar.node_kind_is_named(symbol);
        Some(if is_named { kind.replace('_', " ") } else { format!("`{kind}`") })
    };
    let mut names: Vec<_> = moves(state)
        .filter(|&it| Some(it) != found && grammar.node_kind_is_visible(it) && !is_extra(it))
        .filter_map(name)
        .take(ALTERNATIVES + 1)
        .collect();
    if names.is_empty() || names.len() > ALTERNATIVES {
        names.truncate(ALTERNATIVES);
        names.push("something else".to_owned());
    }
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn json(text: &str) -> Result<ConcreteTree, Diagnostic> {
        ConcreteTree::parse(tree_sitter_json::LANGUAGE, &Source::new("a.json", text))
    }

    #[test]
    fn children_leave_out_comments_and_may_leave_out_punctuation() {
        let tree = json("[1, /* note */ null]").unwrap();
        let array = tree.root().children().next().unwrap();
        assert_eq!(array.children().map(Node::kind).collect::<Vec<_>>(), ["number", "null"]);
        let all: Vec<_> = array.all_children().map(Node::kind).collect();
        assert_eq!(all, ["[", "number", ",", "null", "]"]);
    }

    #[test]
    fn an_error_says_where_and_what_was_expected() {
        let error = json("{\"a\": 1,\n \"b\" 2}").unwrap_err();
        assert_eq!(error.span(), Some((14..15).into()));
        assert!(error.message().contains("`:`") && error.message().ends_with("found `2`"));
        assert!(json("[1, ").unwrap_err().message().ends_with("found the end of the file"));
    }

    #[test]
    fn only_the_first_of_many_errors_costs_time() {
        let text = "[".repeat(20_000) + &": } 1 ".repeat(200_000);
        assert_eq!(json(&text).unwrap_err().span(), Some((20_000..20_001).into()));
    }

    #[test]
    fn a_mask_hides_what_the_grammar_refuses() {
        let source = Source::new("a.json", "[NaN]");
        assert!(json(source.text()).is_err());
        let tree =
            ConcreteTree::parse_masked(tree_sitter_json::LANGUAGE, &source, b"[100]").unwrap();
        let item = tree.root().children().flat_map(Node::children).next().unwrap();
        assert_eq!(source.slice(item.span()), "NaN");
    }
}
