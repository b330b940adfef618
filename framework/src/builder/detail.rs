//! How fine a graph is.

/// Which constructs get nodes of their own. The effects of the others are kept all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// Every construct, with a node where it is entered and one where it is left.
    Expressions,
    /// Each statement, with one node.
    Statements,
}
