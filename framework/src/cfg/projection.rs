//! Projections: coarser graphs made by merging nodes.

use std::hash::Hash;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::Runs;
use super::draft::Draft;
use super::{Cfg, NodeId, NodeRole};

/// Says which nodes of a graph belong together.
pub trait Projection {
    /// Nodes with equal classes are merged.
    type Class: Eq + Hash;

    /// The class of `node`.
    fn class(&self, cfg: &Cfg, node: NodeId) -> Self::Class;
}

/// Merges each longest run of nodes that has no branch and no join inside.
#[derive(Clone, Copy, Debug, Default)]
pub struct BasicBlocks;

impl Projection for BasicBlocks {
    type Class = usize;

    fn class(&self, cfg: &Cfg, node: NodeId) -> usize {
        cfg.blocks().runs.run_of(node)
    }
}

/// A quotient graph: each node holds the members of one class, in ascending order.
pub type Quotient = DiGraph<Vec<NodeId>, ()>;

impl<'p> Cfg<'p> {
    /// The graph with one node for each class, in the order of their first members.
    ///
    /// A class has an edge to itself exactly when control can go round without leaving it.
    /// Effects on different paths have no order, so to run a pass use [`project`](Self::project).
    pub fn quotient(&self, projection: &impl Projection) -> Quotient {
        let mut quotient = Quotient::new();
        let mut indices = FxHashMap::default();
        let mut inside = DiGraph::<(), ()>::new();
        let mut class_of = Vec::new();
        for node in self.nodes() {
            let class = projection.class(self, node);
            let class = *indices.entry(class).or_insert_with(|| quotient.add_node(Vec::new()));
            quotient[class].push(node);
            class_of.push(class);
            inside.add_node(());
        }
        let mut edges = Vec::new();
        for edge in self.edges() {
            let (from, to) = (edge.from.index(), edge.to.index());
            if class_of[from] != class_of[to] || from == to {
                edges.push((class_of[from], class_of[to]));
            } else {
                inside.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        let cycles = kosaraju_scc(&inside).into_iter().filter(|component| component.len() > 1);
        edges.extend(cycles.map(|cycle| (class_of[cycle[0].index()], class_of[cycle[0].index()])));
        let mut seen = FxHashSet::default();
        quotient.extend_with_edges(edges.into_iter().filter(|&edge| seen.insert(edge)));
        quotient
    }

    /// Merges the nodes of each class as far as that neither reorders effects nor invents a path.
    ///
    /// Every pass gives the same results on the projected graph.
    pub fn project(&self, projection: &impl Projection) -> Cfg<'p> {
        let runs =
            Runs::of(self, |from, to| projection.class(self, from) == projection.class(self, to));
        let merged = |node| NodeId::new(runs.run_of(node));
        let mut parts = Draft::with_room_of(&self.parts);
        for run in 0..runs.count() {
            let (first, members) = (runs.first(run), runs.nodes(run));
            let role = if members.len() > 1 { NodeRole::Block } else { self.role(first) };
            let node = parts.add_node(role, self.construct(first));
            for &member in members {
                parts.append_contents(&self.parts, member);
            }
            for edge in self.outgoing(runs.last(run)) {
                parts.copy_edge(self, edge.id, node, merged(edge.to));
            }
        }
        self.rebuilt(parts, merged(self.exit))
    }
}
