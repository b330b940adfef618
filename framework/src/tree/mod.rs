//! Syntax trees as flat arrays, in the constructors of a [`Signature`].

mod builder;
mod fit;

use std::sync::Arc;

pub use builder::{ConstructorRef, TreeBuilder};
use fixedbitset::FixedBitSet;

use crate::comments::Comment;
use crate::id::define_id;
use crate::signature::{Constructor, ConstructorId, Signature};
use crate::{Constant, Span};

define_id! {
    /// Names a node of a [`Tree`].
    SyntaxId
}
define_id! {
    /// An interned name: equal spellings in one tree have equal symbols.
    Symbol
}

/// What a node of a tree is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax<'a> {
    /// A constructor and its children.
    Construct(ConstructorId, &'a [SyntaxId]),
    /// A list and its items.
    List(&'a [SyntaxId]),
    /// A name or a label.
    Name(Symbol),
    /// A constant written in the source.
    Literal(&'a Constant),
}

/// A node in eight bytes. Walks over a large tree mostly wait for memory, so its size is their speed.
#[derive(Clone, Copy, Debug)]
struct Stored {
    /// The index of a constructor, or one of the constants below.
    kind: u16,
    arity: u16,
    /// Where the children start, or the index of a symbol or a literal.
    index: u32,
}

impl Stored {
    /// The length of a list stands before its items, as it may be too large for `arity`.
    const LIST: u16 = u16::MAX - 2;
    const NAME: u16 = u16::MAX - 1;
    const LITERAL: u16 = u16::MAX;
}

/// The syntax of one file. A child always has a smaller id than its parent.
#[derive(Debug)]
pub struct Tree {
    signature: Arc<Signature>,
    nodes: Vec<(Stored, Span)>,
    children: Vec<SyntaxId>,
    literals: Vec<Constant>,
    /// The spelling of each symbol, and the first node that has it.
    symbols: Vec<(Box<str>, SyntaxId)>,
    sugar: FixedBitSet,
    root: SyntaxId,
    /// Absent unless the parser gave them.
    pub(crate) comments: Option<Vec<Comment>>,
}

impl Tree {
    /// The declarations that the tree follows.
    #[inline]
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// The whole program.
    pub fn root(&self) -> SyntaxId {
        self.root
    }

    /// The number of nodes.
    #[inline]
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// What `node` is.
    #[inline(always)]
    pub fn get(&self, node: SyntaxId) -> Syntax<'_> {
        let Stored { kind, index, .. } = self.nodes[node.index()].0;
        match kind {
            ..Stored::LIST => {
                Syntax::Construct(ConstructorId::new(kind.into()), self.children(node))
            }
            Stored::LIST => Syntax::List(self.children(node)),
            Stored::NAME => Syntax::Name(Symbol::new(index as usize)),
            Stored::LITERAL => Syntax::Literal(&self.literals[index as usize]),
        }
    }

    /// Where `node` stands in the source.
    #[inline]
    pub fn span(&self, node: SyntaxId) -> Span {
        self.nodes[node.index()].1
    }

    /// The children of a construct or the items of a list. A leaf has none.
    #[inline(always)]
    pub fn children(&self, node: SyntaxId) -> &[SyntaxId] {
        let Stored { kind, arity, index } = self.nodes[node.index()].0;
        let index = index as usize;
        match kind {
            ..Stored::LIST => &self.children[index..index + usize::from(arity)],
            Stored::LIST => &self.children[index + 1..][..self.children[index].index()],
            _ => &[],
        }
    }

    /// The id of the constructor of `node`, if it is a construct.
    #[inline]
    pub fn constructor_id(&self, node: SyntaxId) -> Option<ConstructorId> {
        let kind = self.nodes[node.index()].0.kind;
        (kind < Stored::LIST).then(|| ConstructorId::new(kind.into()))
    }

    /// The constructor of `node`, if it is a construct.
    #[inline]
    pub fn constructor(&self, node: SyntaxId) -> Option<&Constructor> {
        self.constructor_id(node).map(|id| self.signature.constructor(id))
    }

    /// The name of the constructor of `node`; empty if it is no construct.
    pub fn constructor_name(&self, node: SyntaxId) -> &str {
        self.constructor(node).map_or("", |constructor| &constructor.name)
    }

    /// The symbol of `node`, if it is a name.
    #[inline]
    pub fn symbol(&self, node: SyntaxId) -> Option<Symbol> {
        let Stored { kind, index, .. } = self.nodes[node.index()].0;
        (kind == Stored::NAME).then(|| Symbol::new(index as usize))
    }

    /// How `symbol` is spelled.
    pub fn spelling(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.index()].0
    }

    /// How `node` is spelled; empty if it is no name.
    pub fn name(&self, node: SyntaxId) -> &str {
        self.symbol(node).map_or("", |symbol| self.spelling(symbol))
    }

    /// Whether the parser [made `node` up](TreeBuilder::sugar).
    #[inline]
    pub fn is_sugar(&self, node: SyntaxId) -> bool {
        self.sugar.contains(node.index())
    }

    /// Whether two subtrees are the same but for their places in the source.
    pub fn same_syntax(&self, left: SyntaxId, right: SyntaxId) -> bool {
        let mut pairs = vec![(left, right)];
        while let Some((left, right)) = pairs.pop() {
            let (lefts, rights) = match (self.get(left), self.get(right)) {
                (left, right) if left == right => continue,
                (Syntax::Construct(a, lefts), Syntax::Construct(b, rights)) if a == b => {
                    (lefts, rights)
                }
                (Syntax::List(lefts), Syntax::List(rights)) if lefts.len() == rights.len() => {
                    (lefts, rights)
                }
                _ => return false,
            };
            pairs.extend(lefts.iter().copied().zip(rights.iter().copied()));
        }
        true
    }

    /// The first name with the spelling of `node`, which stands for all of them.
    pub(crate) fn representative(&self, node: SyntaxId) -> SyntaxId {
        self.symbol(node).map_or(node, |symbol| self.symbols[symbol.index()].1)
    }

    pub(crate) fn symbols(&self) -> impl ExactSizeIterator<Item = &str> {
        self.symbols.iter().map(|(spelling, _)| &**spelling)
    }
}
