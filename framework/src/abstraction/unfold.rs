//! Splits the nodes of a graph by what a [`Tracker`] remembers on the way to them.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::cfg::draft::Draft;
use crate::cfg::{Cfg, Edge, Effect, NodeId};

/// Remembers something along each path. Paths with different memories get different nodes.
pub trait Tracker {
    /// What is remembered. The default is the memory at the entry.
    type Memory: Clone + Default + Eq + Hash;

    /// Updates `memory` by one effect.
    fn effect(&self, memory: &mut Self::Memory, effect: Effect);

    /// Updates `memory` on an edge between basic blocks, or returns `false` if it rules the edge
    /// out. Forgetting here is what lets paths join again.
    fn edge(&self, memory: &mut Self::Memory, edge: Edge) -> bool;
}

impl<'p> Cfg<'p> {
    /// The graph with a copy of each basic block for each memory that reaches it, and one exit.
    /// Gives `None` if that takes more than `node_limit` nodes.
    pub fn unfold<T: Tracker>(&self, tracker: &T, node_limit: usize) -> Option<Cfg<'p>> {
        Some(Unfolding::explore(self, tracker, node_limit)?.build(self))
    }
}

/// The copies of basic blocks that make up an unfolded graph. Finding them is cheaper than building
/// it, and tells whether it fits.
pub(super) struct Unfolding {
    /// A node of the block that each copy is of. Their nodes are numbered in this order.
    copies: Vec<NodeId>,
    /// Where each edge out of each copy leads, unless it is ruled out.
    targets: Vec<Option<NodeId>>,
    exit: NodeId,
    node_count: usize,
}

impl Unfolding {
    /// Gives `None` as soon as the copies have more than `node_limit` nodes.
    pub fn explore<T: Tracker>(cfg: &Cfg, tracker: &T, node_limit: usize) -> Option<Self> {
        let runs = &cfg.blocks().runs;
        let (mut first_nodes, mut waiting) = (FxHashMap::default(), VecDeque::new());
        let mut node_count = 0;
        let mut copy_of = |node: NodeId, memory: T::Memory, waiting: &mut VecDeque<_>| {
            let memory = if node == cfg.exit() { T::Memory::default() } else { memory };
            let first = *first_nodes.entry((runs.run_of(node), memory)).or_insert_with_key(|key| {
                waiting.push_back(key.clone());
                let first = NodeId::new(node_count);
                node_count += runs.nodes(key.0).len();
                first
            });
            (node_count <= node_limit).then_some(first)
        };
        copy_of(cfg.entry(), T::Memory::default(), &mut waiting)?;
        let exit = copy_of(cfg.exit(), T::Memory::default(), &mut waiting)?;

        let (mut copies, mut targets) = (Vec::new(), Vec::new());
        while let Some((block, mut memory)) = waiting.pop_front() {
            copies.push(runs.last(block));
            for &node in runs.nodes(block) {
                cfg.effects(node).for_each(|effect| tracker.effect(&mut memory, effect));
            }
            for edge in cfg.outgoing(runs.last(block)) {
                let mut memory = memory.clone();
                targets.push(if tracker.edge(&mut memory, edge) {
                    Some(copy_of(edge.to, memory, &mut waiting)?)
                } else {
                    None
                });
            }
        }
        Some(Unfolding { copies, targets, exit, node_count })
    }

    /// `cfg` is the graph that was explored.
    pub fn build<'p>(self, cfg: &Cfg<'p>) -> Cfg<'p> {
        let runs = &cfg.blocks().runs;
        let mut parts = Draft::with_room(self.node_count);
        let mut targets = self.targets.into_iter();
        for block in self.copies.into_iter().map(|node| runs.run_of(node)) {
            for &node in runs.nodes(block) {
                let copy = parts.copy_node(cfg, node);
                for edge in cfg.outgoing(node) {
                    let target = if node == runs.last(block) {
                        targets.next().flatten()
                    } else {
                        Some(NodeId::new(copy.index() + 1))
                    };
                    if let Some(target) = target {
                        parts.copy_edge(cfg, edge.id, copy, target);
                    }
                }
            }
        }
        cfg.rebuilt(parts, self.exit)
    }
}
