//! petgraph's traits for [`Cfg`], so that its algorithms run on our graphs as they are.

use fixedbitset::FixedBitSet;
use petgraph::{Directed, Direction, visit};

use super::{Cfg, EdgeId, NodeId};

type Nodes<'a> = Box<dyn Iterator<Item = NodeId> + 'a>;

impl visit::GraphBase for Cfg<'_> {
    type NodeId = NodeId;
    type EdgeId = EdgeId;
}

impl visit::GraphProp for Cfg<'_> {
    type EdgeType = Directed;
}

impl visit::NodeCount for Cfg<'_> {
    fn node_count(&self) -> usize {
        self.nodes().len()
    }
}

impl visit::EdgeCount for Cfg<'_> {
    fn edge_count(&self) -> usize {
        self.edges().len()
    }
}

impl visit::NodeIndexable for Cfg<'_> {
    fn node_bound(&self) -> usize {
        self.nodes().len()
    }

    fn to_index(&self, node: NodeId) -> usize {
        node.index()
    }

    fn from_index(&self, index: usize) -> NodeId {
        NodeId::new(index)
    }
}

impl visit::NodeCompactIndexable for Cfg<'_> {}

impl<'a> visit::IntoNodeIdentifiers for &'a Cfg<'_> {
    type NodeIdentifiers = Nodes<'a>;

    fn node_identifiers(self) -> Nodes<'a> {
        Box::new(self.nodes())
    }
}

impl<'a> visit::IntoNeighbors for &'a Cfg<'_> {
    type Neighbors = Nodes<'a>;

    fn neighbors(self, node: NodeId) -> Nodes<'a> {
        Box::new(self.outgoing(node).map(|edge| edge.to))
    }
}

impl<'a> visit::IntoNeighborsDirected for &'a Cfg<'_> {
    type NeighborsDirected = Nodes<'a>;

    fn neighbors_directed(self, node: NodeId, direction: Direction) -> Nodes<'a> {
        match direction {
            Direction::Outgoing => visit::IntoNeighbors::neighbors(self, node),
            Direction::Incoming => Box::new(self.incoming(node).map(|edge| edge.from)),
        }
    }
}

/// The nodes that a traversal has seen.
pub struct Visited(FixedBitSet);

impl visit::VisitMap<NodeId> for Visited {
    fn visit(&mut self, node: NodeId) -> bool {
        !self.0.put(node.index())
    }

    fn is_visited(&self, node: &NodeId) -> bool {
        self.0.contains(node.index())
    }

    fn unvisit(&mut self, node: NodeId) -> bool {
        let was_visited = self.is_visited(&node);
        self.0.remove(node.index());
        was_visited
    }
}

impl visit::Visitable for Cfg<'_> {
    type Map = Visited;

    fn visit_map(&self) -> Visited {
        Visited(FixedBitSet::with_capacity(self.nodes().len()))
    }

    fn reset_map(&self, map: &mut Visited) {
        *map = self.visit_map();
    }
}
