//! How a parser makes a tree, and the check that the tree fits the semantics.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Stored, Symbol, Syntax, SyntaxId, Tree};
use crate::signature::{ConstructorId, FieldType, Signature};
use crate::{Constant, Diagnostic, Span, limits};

/// A constructor, given by its name or by the id that generated code has for it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ConstructorRef<'a> {
    /// By name.
    Name(&'a str),
    /// By id.
    Id(ConstructorId),
}

impl<'a> From<&'a str> for ConstructorRef<'a> {
    fn from(name: &'a str) -> Self {
        Self::Name(name)
    }
}

impl From<ConstructorId> for ConstructorRef<'_> {
    fn from(id: ConstructorId) -> Self {
        Self::Id(id)
    }
}

/// Builds a [`Tree`] from the leaves up.
///
/// No method fails: the first node that does not fit the signature is reported by
/// [`finish`](Self::finish). So is a tree of more than [`limits::TREE_NODES`] nodes. Past that
/// limit nothing is stored, and each method answers with the last node that was.
pub struct TreeBuilder {
    tree: Tree,
    interned: FxHashMap<Box<str>, Symbol>,
    heights: Vec<u32>,
    error: Option<Diagnostic>,
}

impl TreeBuilder {
    /// A builder for a tree of the language that `signature` declares.
    pub fn new(signature: Arc<Signature>) -> Self {
        let tree = Tree {
            signature,
            nodes: Vec::new(),
            children: Vec::new(),
            literals: Vec::new(),
            symbols: Vec::new(),
            root: SyntaxId::new(0),
        };
        TreeBuilder { tree, interned: FxHashMap::default(), heights: Vec::new(), error: None }
    }

    /// The nodes so far, for a parser that looks back at what it has built.
    #[inline]
    pub fn built(&self) -> &Tree {
        &self.tree
    }

    /// Adds a construct, with its children in the order of the constructor's fields.
    pub fn node<'a>(
        &mut self,
        constructor: impl Into<ConstructorRef<'a>>,
        span: Span,
        children: &[SyntaxId],
    ) -> SyntaxId {
        if self.is_full() {
            return self.refuse(span);
        }
        match self.check(constructor.into(), children) {
            Ok(constructor) => {
                let (first, arity) = (self.tree.children.len() as u32, children.len() as u16);
                self.push(Stored::Construct { constructor, first, arity }, span, children)
            }
            Err(problem) => {
                let message = format!("the parser's tree does not fit the semantics: {problem}");
                self.error.get_or_insert(Diagnostic::at(span, message));
                self.list(span, children)
            }
        }
    }

    /// Adds a list.
    pub fn list(&mut self, span: Span, items: &[SyntaxId]) -> SyntaxId {
        if self.is_full() {
            return self.refuse(span);
        }
        let (first, len) = (self.tree.children.len() as u32, items.len() as u32);
        self.push(Stored::List { first, len }, span, items)
    }

    /// Adds a name or a label.
    pub fn name(&mut self, span: Span, spelling: &str) -> SyntaxId {
        if self.is_full() {
            return self.refuse(span);
        }
        let symbol = self.interned.get(spelling).copied().unwrap_or_else(|| {
            let symbol = Symbol::new(self.tree.symbols.len());
            self.tree.symbols.push((spelling.into(), SyntaxId::new(self.tree.nodes.len())));
            self.interned.insert(spelling.into(), symbol);
            symbol
        });
        self.push(Stored::Name(symbol), span, &[])
    }

    /// Adds a literal.
    pub fn literal(&mut self, span: Span, value: impl Into<Constant>) -> SyntaxId {
        if self.is_full() {
            return self.refuse(span);
        }
        self.tree.literals.push(value.into());
        self.push(Stored::Literal(self.tree.literals.len() as u32 - 1), span, &[])
    }

    /// The tree of the program `root`, or the first reason why it is none.
    pub fn finish(mut self, root: SyntaxId) -> Result<Tree, Diagnostic> {
        if let Some(error) = self.error {
            return Err(error);
        }
        if self.tree.constructor_id(root).is_none() {
            return Err(Diagnostic::at(
                self.tree.span(root),
                "the root of a tree must be a construct",
            ));
        }
        self.tree.root = root;
        // Room that was never used still counts against a cap on address space.
        self.tree.nodes.shrink_to_fit();
        self.tree.children.shrink_to_fit();
        self.tree.literals.shrink_to_fit();
        Ok(self.tree)
    }

    #[inline]
    fn is_full(&self) -> bool {
        self.tree.size() == limits::TREE_NODES
    }

    #[cold]
    fn refuse(&mut self, span: Span) -> SyntaxId {
        self.error.get_or_insert_with(|| limits::too_many_nodes(span));
        SyntaxId::new(self.tree.size() - 1)
    }

    #[inline]
    fn push(&mut self, stored: Stored, span: Span, children: &[SyntaxId]) -> SyntaxId {
        let height =
            1 + children.iter().map(|child| self.heights[child.index()]).max().unwrap_or(0);
        if height as usize > limits::TREE_HEIGHT {
            self.error.get_or_insert_with(|| limits::too_tall(span));
        }
        self.heights.push(height);
        self.tree.children.extend_from_slice(children);
        self.tree.nodes.push((stored, span));
        SyntaxId::new(self.tree.nodes.len() - 1)
    }

    fn check(
        &self,
        constructor: ConstructorRef,
        children: &[SyntaxId],
    ) -> Result<ConstructorId, String> {
        let signature = self.tree.signature();
        let id = match constructor {
            ConstructorRef::Id(id) => id,
            ConstructorRef::Name(name) => signature
                .find_constructor(name)
                .ok_or_else(|| format!("there is no constructor `{name}`"))?,
        };
        let constructor = signature.constructor(id);
        let (name, fields) = (&constructor.name, &constructor.fields);
        if !constructor.is_source() {
            return Err(format!("only rules may build `{name}`"));
        }
        if fields.len() != children.len() {
            return Err(format!("`{name}` has {} children, not {}", fields.len(), children.len()));
        }
        for ((field, expected), &child) in fields.iter().zip(children) {
            if !self.fits(child, *expected) {
                let expected = signature.describe(*expected);
                return Err(format!("the child `{field}` of `{name}` must be of type {expected}"));
            }
        }
        Ok(id)
    }

    fn fits(&self, node: SyntaxId, expected: FieldType) -> bool {
        let all_fit =
            |items: &[SyntaxId], expected| items.iter().all(|&item| self.fits(item, expected));
        match (expected, self.tree.get(node)) {
            (FieldType::Sort(sort), Syntax::Construct(constructor, _)) => {
                self.tree.signature().constructor(constructor).sort() == Some(sort)
            }
            (FieldType::List(sort), Syntax::List(items)) => all_fit(items, FieldType::Sort(sort)),
            (FieldType::Names, Syntax::List(items)) => all_fit(items, FieldType::Name),
            (FieldType::Name | FieldType::Label, Syntax::Name(_)) => true,
            (FieldType::Literal, Syntax::Literal(_)) => true,
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_stops_growing_at_its_limit() {
        let mut builder = TreeBuilder::new(Arc::default());
        for offset in 0..limits::TREE_NODES + 2 {
            builder.list((offset..offset).into(), &[]);
        }
        let last = builder.name(Span::default(), "x");
        assert_eq!(builder.built().size(), limits::TREE_NODES);
        let first_refused = (limits::TREE_NODES..limits::TREE_NODES).into();
        assert_eq!(builder.finish(last).unwrap_err(), limits::too_many_nodes(first_refused));
    }
}
