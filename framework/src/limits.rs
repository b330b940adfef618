//! The bounds that turn a hang or an overflow into a quick error. `docs/limits.md` explains each.

use crate::{Diagnostic, Span};

/// The largest file, in bytes.
pub const FILE_BYTES: usize = 256 << 20;

/// The deepest nesting of brackets, blocks and prefix operators.
pub const NESTING: usize = 10_000;

/// The tallest tree. Chains such as `a + b + ...` and `else if` make a tree tall without nesting.
pub const TREE_HEIGHT: usize = 1_100_000;

/// The most nodes in a tree. The memory that an analysis takes grows with this number.
pub const TREE_NODES: usize = 10_000_000;

/// The longest string that constant folding keeps, in bytes.
pub const FOLDED_TEXT_BYTES: usize = 4096;

/// The changes at one loop head after which the solver falls back on [`Analysis::top`].
///
/// [`Analysis::top`]: crate::solver::Analysis::top
pub const ROUNDS_BEFORE_TOP: u32 = 200;

/// The changes at one loop head after which the solver reports that a pass does not converge.
pub const ROUNDS: u32 = 10_000;

/// The most nodes in the graph of a function, in a program of `tree_size` tree nodes.
pub fn graph_nodes(tree_size: usize) -> usize {
    1_000_000 + 8 * tree_size
}

/// The most nodes in a path-sensitive graph that is split from a graph of `nodes` nodes.
pub fn path_nodes(nodes: usize) -> usize {
    100_000 + 8 * nodes
}

/// Runs `recurse`, on a fresh stack segment if the current one is nearly full.
///
/// Wrap the recursive call of every walk over a tree in this: trees may be [`TREE_HEIGHT`] tall.
#[inline]
pub fn with_stack<T>(recurse: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, recurse)
}

/// The error of a parser that has gone deeper than [`NESTING`] at `span`.
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::at(span, "nesting is deeper than the limit of 10,000 levels")
}

/// The error for a tree that grows taller than [`TREE_HEIGHT`] at `span`.
pub fn too_tall(span: Span) -> Diagnostic {
    Diagnostic::at(span, "this chain makes the tree taller than the limit of 1,100,000 levels")
}

/// The error for a tree that passes [`TREE_NODES`] at `span`.
pub fn too_many_nodes(span: Span) -> Diagnostic {
    Diagnostic::at(span, "here the syntax tree passes the limit of 10,000,000 nodes")
        .with_help("split the file, or leave it out if it only holds data")
}
