//! An adaptor for tree-sitter grammars: it parses a [`Source`] into a concrete syntax tree that
//! has no errors in it, or gives the first syntax error as a [`Diagnostic`].
//!
//! A front end walks the [`Node`]s and calls a [`TreeBuilder`](semflow_framework::tree::TreeBuilder).
//! Parsing takes no stack, so the tree may be of any height: wrap the walk in
//! [`with_stack`](semflow_framework::limits::with_stack).
//!
//! ```
//! # #[cfg(feature = "lua")] {
//! use semflow_framework::Source;
//! use semflow_languages::concrete::ConcreteTree;
//!
//! let source = Source::new("a.lua", "while ready do end");
//! let tree = ConcreteTree::parse(tree_sitter_lua::LANGUAGE, &source).unwrap();
//! let statement = tree.root().children().next().unwrap();
//! assert_eq!(statement.kind(), "while_statement");
//! assert_eq!(source.slice(statement.field("condition").unwrap().span()), "ready");
//! # }
//! ```

use std::cell::Cell;

use semflow_framework::{Diagnostic, Source, Span};
use tree_sitter::{Language, ParseOptions, ParseState, Parser};

/// How many bytes the parser is handed at a time, and so how far it reads past an error.
const CHUNK: usize = 1024;

/// The most alternatives that a syntax error lists.
const ALTERNATIVES: usize = 6;

/// The concrete syntax of a file that has no syntax error.
#[derive(Debug)]
pub struct ConcreteTree(tree_sitter::Tree);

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

        // Recovery is slow and only the first error counts, so the text ends soon after it.
        let (end, handed_over) = (Cell::new(masked.len()), Cell::new(0));
        let mut read = |offset: usize, _| {
            let stop = end.get().min(offset + CHUNK);
            handed_over.set(handed_over.get().max(stop));
            masked.get(offset..stop).unwrap_or_default()
        };
        let mut watch = |state: &ParseState| {
            if state.has_error() {
                end.set(handed_over.get());
            }
            std::ops::ControlFlow::Continue(())
        };
        let options = ParseOptions::new().progress_callback(&mut watch);
        let tree = parser
            .parse_with_options(&mut read, None, Some(options))
            .ok_or_else(|| Diagnostic::new("the grammar cannot parse"))?;
        if tree.root_node().has_error() || end.get() < masked.len() {
            return Err(first_error(&grammar, &tree, source));
        }
        Ok(ConcreteTree(tree))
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

/// Finds the first token that the parser made up, or had no move for.
fn first_error(grammar: &Language, tree: &tree_sitter::Tree, source: &Source) -> Diagnostic {
    let (mut cursor, mut skipped, mut missing) = (tree.walk(), None, None);
    let mut last_end = 0;
    'tokens: loop {
        let node = cursor.node();
        if node.is_error() {
            skipped.get_or_insert(node);
        }
        let is_in_play = node.has_error() || skipped.is_some() || missing.is_some();
        if is_in_play && cursor.goto_first_child() {
            continue;
        }
        let span = Span::from(node.byte_range());
        if node.is_missing() {
            missing.get_or_insert(node.grammar_id());
        } else if is_in_play && (node.is_error() || !node.is_extra()) {
            if let Some(missing) = missing {
                return Diagnostic::expected(source, span, &describe(grammar, &[missing]));
            }
            let moves: Vec<u16> =
                grammar.lookahead_iterator(node.parse_state()).into_iter().flatten().collect();
            if node.is_error() || !moves.contains(&node.grammar_id()) {
                return Diagnostic::expected(source, span, &describe(grammar, &moves));
            }
        }
        last_end = last_end.max(span.end);
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                break 'tokens;
            }
        }
    }
    let end = Span { start: last_end, end: last_end };
    match (missing, skipped) {
        (Some(missing), _) => Diagnostic::expected(source, end, &describe(grammar, &[missing])),
        (_, Some(skipped)) if skipped.end_byte() < last_end as usize => {
            Diagnostic::expected(source, skipped.byte_range().into(), "something else")
        }
        _ => Diagnostic::expected(source, end, "the rest of an unfinished construct"),
    }
}

/// Names `symbols` as alternatives: the first few that the grammar shows.
fn describe(grammar: &Language, symbols: &[u16]) -> String {
    let mut names: Vec<String> = Vec::new();
    for &symbol in symbols.iter().filter(|&&symbol| grammar.node_kind_is_visible(symbol)) {
        let kind = grammar.node_kind_for_id(symbol).unwrap_or_default();
        let name = match grammar.node_kind_is_named(symbol) {
            true => kind.replace('_', " "),
            false => format!("`{kind}`"),
        };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    if names.is_empty() || names.len() > ALTERNATIVES {
        names.truncate(ALTERNATIVES);
        names.push("something else".to_owned());
    }
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        _ => names.concat(),
    }
}
