//! Syntax trees as flat arrays, in the constructors of a [`Signature`].

mod builder;

use std::sync::Arc;

pub use builder::{ConstructorRef, TreeBuilder};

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

#[derive(Clone, Copy, Debug)]
enum Stored {
    Construct { constructor: ConstructorId, first: u32, arity: u16 },
    List { first: u32, len: u32 },
    Name(Symbol),
    Literal(u32),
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
    root: SyntaxId,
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
        let slice = |first: u32, len: usize| &self.children[first as usize..][..len];
        match self.nodes[node.index()].0 {
            Stored::Construct { constructor, first, arity } => {
                Syntax::Construct(constructor, slice(first, arity.into()))
            }
            Stored::List { first, len } => Syntax::List(slice(first, len as usize)),
            Stored::Name(symbol) => Syntax::Name(symbol),
            Stored::Literal(index) => Syntax::Literal(&self.literals[index as usize]),
        }
    }

    /// Where `node` stands in the source.
    #[inline]
    pub fn span(&self, node: SyntaxId) -> Span {
        self.nodes[node.index()].1
    }

    /// The children of a construct or the items of a list. A leaf has none.
    #[inline]
    pub fn children(&self, node: SyntaxId) -> &[SyntaxId] {
        match self.get(node) {
            Syntax::Construct(_, children) | Syntax::List(children) => children,
            Syntax::Name(_) | Syntax::Literal(_) => &[],
        }
    }

    /// The id of the constructor of `node`, if it is a construct.
    #[inline]
    pub fn constructor_id(&self, node: SyntaxId) -> Option<ConstructorId> {
        match self.nodes[node.index()].0 {
            Stored::Construct { constructor, .. } => Some(constructor),
            _ => None,
        }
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
        match self.nodes[node.index()].0 {
            Stored::Name(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// How `symbol` is spelled.
    pub fn spelling(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.index()].0
    }

    /// How `node` is spelled; empty if it is no name.
    pub fn name(&self, node: SyntaxId) -> &str {
        self.symbol(node).map_or("", |symbol| self.spelling(symbol))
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
