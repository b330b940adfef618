//! petgraph's traits for [`CallGraph`], so that its algorithms run on it as it is.

use std::collections::HashSet;

use petgraph::{Directed, Direction, visit};

use super::CallGraph;
use crate::names::FunctionId;

type Functions<'a> = Box<dyn Iterator<Item = FunctionId> + 'a>;

impl visit::GraphBase for CallGraph<'_> {
    type NodeId = FunctionId;
    /// The caller and the callee.
    type EdgeId = (FunctionId, FunctionId);
}

impl visit::GraphProp for CallGraph<'_> {
    type EdgeType = Directed;
}

impl visit::NodeCount for CallGraph<'_> {
    fn node_count(&self) -> usize {
        self.graphs().len()
    }
}

impl visit::EdgeCount for CallGraph<'_> {
    fn edge_count(&self) -> usize {
        self.calls.functions.iter().map(|linked| linked.callees.len()).sum()
    }
}

impl visit::NodeIndexable for CallGraph<'_> {
    fn node_bound(&self) -> usize {
        self.graphs().len()
    }

    fn to_index(&self, function: FunctionId) -> usize {
        function.index()
    }

    fn from_index(&self, index: usize) -> FunctionId {
        FunctionId::new(index)
    }
}

impl visit::NodeCompactIndexable for CallGraph<'_> {}

impl<'a> visit::IntoNodeIdentifiers for &'a CallGraph<'_> {
    type NodeIdentifiers = Functions<'a>;

    fn node_identifiers(self) -> Functions<'a> {
        Box::new(self.program().names().functions())
    }
}

impl<'a> visit::IntoNeighbors for &'a CallGraph<'_> {
    type Neighbors = Functions<'a>;

    fn neighbors(self, function: FunctionId) -> Functions<'a> {
        visit::IntoNeighborsDirected::neighbors_directed(self, function, Direction::Outgoing)
    }
}

impl<'a> visit::IntoNeighborsDirected for &'a CallGraph<'_> {
    type NeighborsDirected = Functions<'a>;

    fn neighbors_directed(self, function: FunctionId, direction: Direction) -> Functions<'a> {
        let linked = &self.calls.functions[function.index()];
        let others =
            if direction == Direction::Outgoing { &linked.callees } else { &linked.callers };
        Box::new(others.iter().copied())
    }
}

impl visit::Visitable for CallGraph<'_> {
    type Map = HashSet<FunctionId>;

    fn visit_map(&self) -> Self::Map {
        HashSet::new()
    }

    fn reset_map(&self, map: &mut Self::Map) {
        map.clear();
    }
}
