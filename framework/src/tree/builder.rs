//! How a parser makes a tree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::fit::Demands;
use super::{Stored, Symbol, SyntaxId, Tree};
use crate::comments::Comment;
use crate::signature::{ConstructorId, Signature};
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
    demands: Demands,
    /// Most names are short enough to be looked up as numbers.
    short_names: FxHashMap<u64, Symbol>,
    long_names: FxHashMap<Box<str>, Symbol>,
    error: Option<Diagnostic>,
}

impl TreeBuilder {
    /// A builder for a tree of the language that `signature` declares.
    pub fn new(signature: Arc<Signature>) -> Self {
        let demands = Demands::of(&signature);
        let tree = Tree {
            signature,
            nodes: Vec::new(),
            children: Vec::new(),
            literals: Vec::new(),
            symbols: Vec::new(),
            sugar: Default::default(),
            root: SyntaxId::new(0),
            comments: None,
        };
        let (short_names, long_names) = Default::default();
        TreeBuilder { tree, demands, short_names, long_names, error: None }
    }

    /// The nodes so far, for a parser that looks back at what it has built.
    #[inline]
    pub fn built(&self) -> &Tree {
        &self.tree
    }

    /// Adds a construct, with its children in the order of the constructor's fields.
    #[inline]
    pub fn node<'a>(
        &mut self,
        constructor: impl Into<ConstructorRef<'a>>,
        span: Span,
        children: &[SyntaxId],
    ) -> SyntaxId {
        match constructor.into() {
            ConstructorRef::Id(id) => self.construct(id, span, children),
            ConstructorRef::Name(name) => match self.tree.signature().find_constructor(name) {
                Some(id) => self.construct(id, span, children),
                None => self.misfit(format!("there is no constructor `{name}`"), span, children),
            },
        }
    }

    /// Adds a list.
    pub fn list(&mut self, span: Span, items: &[SyntaxId]) -> SyntaxId {
        if self.is_full() {
            return self.refuse(span);
        }
        let index = self.tree.children.len() as u32;
        self.tree.children.push(SyntaxId::new(items.len()));
        self.tree.children.extend_from_slice(items);
        self.push(Stored { kind: Stored::LIST, arity: 0, index }, span)
    }

    /// Adds a name or a label.
    pub fn name(&mut self, span: Span, spelling: &str) -> SyntaxId {
        if self.is_full() {
            return self.refuse(span);
        }
        let mut new_symbol = || {
            self.tree.symbols.push((spelling.into(), SyntaxId::new(self.tree.nodes.len())));
            Symbol::new(self.tree.symbols.len() - 1)
        };
        let symbol = if spelling.len() < size_of::<u64>() {
            let number = spelling.bytes().fold(1, |number, byte| number << 8 | u64::from(byte));
            *self.short_names.entry(number).or_insert_with(new_symbol)
        } else if let Some(&known) = self.long_names.get(spelling) {
            known
        } else {
            *self.long_names.entry(spelling.into()).or_insert(new_symbol())
        };
        self.push(Stored { kind: Stored::NAME, arity: 0, index: symbol.index() as u32 }, span)
    }

    /// Adds a literal.
    pub fn literal(&mut self, span: Span, value: impl Into<Constant>) -> SyntaxId {
        if self.is_full() {
            return self.refuse(span);
        }
        let index = self.tree.literals.len() as u32;
        self.tree.literals.push(value.into());
        self.push(Stored { kind: Stored::LITERAL, arity: 0, index }, span)
    }

    /// Says that the programmer did not write `node`, as with the increment in a `for` loop that is
    /// read as a `while`. It is analysed, and gets no facts or findings. Gives `node` back.
    pub fn sugar(&mut self, node: SyntaxId) -> SyntaxId {
        self.tree.sugar.grow_and_insert(node.index());
        node
    }

    /// Gives all the comments of the file, in order, for [`Program::comments`](crate::Program::comments).
    pub fn set_comments(&mut self, comments: Vec<Comment>) {
        self.tree.comments = Some(comments);
    }

    /// The tree of the program `root`, or the first reason why it is none.
    pub fn finish(mut self, root: SyntaxId) -> Result<Tree, Diagnostic> {
        if let Some(error) = self.error.take().or_else(|| self.too_tall()) {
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

    fn construct(&mut self, id: ConstructorId, span: Span, children: &[SyntaxId]) -> SyntaxId {
        if self.is_full() {
            return self.refuse(span);
        } else if !self.demands.are_met(&self.tree, id, children) {
            return self.misfit(self.demands.explain(&self.tree, id, children), span, children);
        }
        let index = self.tree.children.len() as u32;
        children.iter().for_each(|&child| self.tree.children.push(child));
        self.push(Stored { kind: id.index() as u16, arity: children.len() as u16, index }, span)
    }

    #[cold]
    fn misfit(&mut self, problem: String, span: Span, children: &[SyntaxId]) -> SyntaxId {
        let message = format!("the parser's tree does not fit the semantics: {problem}");
        self.error.get_or_insert(Diagnostic::at(span, message));
        self.list(span, children)
    }

    #[inline]
    fn push(&mut self, stored: Stored, span: Span) -> SyntaxId {
        self.tree.nodes.push((stored, span));
        SyntaxId::new(self.tree.nodes.len() - 1)
    }

    /// The error for the first node that is too high above its leaves, if there is one.
    fn too_tall(&self) -> Option<Diagnostic> {
        if self.tree.size() <= limits::TREE_HEIGHT {
            return None;
        }
        let mut heights: Vec<u32> = Vec::with_capacity(self.tree.size());
        let first = (0..self.tree.size()).map(SyntaxId::new).find(|&node| {
            let below = self.tree.children(node).iter().map(|child| heights[child.index()]);
            let height = 1 + below.max().unwrap_or(0);
            heights.push(height);
            height as usize > limits::TREE_HEIGHT
        });
        first.map(|node| limits::too_tall(self.tree.span(node)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_share_a_symbol_only_if_they_are_spelled_alike() {
        let mut builder = TreeBuilder::new(Arc::default());
        let spellings = ["", "\0", "a", "\0a", "a\0", "seven_7", "eight_88", "fight_88"];
        for _ in 0..2 {
            let names = spellings.map(|spelling| builder.name(Span::default(), spelling));
            assert_eq!(names.map(|name| builder.built().name(name)), spellings);
        }
        assert_eq!(builder.built().symbols().len(), spellings.len());
    }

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
