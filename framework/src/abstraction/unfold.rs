//! Splits the nodes of a graph by what a [`Tracker`] remembers on the way to them.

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
        let runs = &self.blocks().runs;
        let mut parts = Draft::default();
        // A copy's id is fixed when it is first reached, and its nodes are added in that order.
        let mut copies = FxHashMap::default();
        let mut waiting = std::collections::VecDeque::new();
        let mut node_count = 0;
        let mut copy_of =
            |node: NodeId, memory: T::Memory, waiting: &mut std::collections::VecDeque<_>| {
                let memory = if node == self.exit() { T::Memory::default() } else { memory };
                *copies.entry((runs.run_of(node), memory)).or_insert_with_key(|key| {
                    waiting.push_back(key.clone());
                    node_count += runs.nodes(key.0).len();
                    NodeId::new(node_count - runs.nodes(key.0).len())
                })
            };
        copy_of(self.entry(), T::Memory::default(), &mut waiting);
        let exit = copy_of(self.exit(), T::Memory::default(), &mut waiting);

        while let Some((block, mut memory)) = waiting.pop_front() {
            for &node in runs.nodes(block) {
                let copy = parts.copy_node(self, node);
                self.effects(node).for_each(|effect| tracker.effect(&mut memory, effect));
                for edge in self.outgoing(node) {
                    if node != runs.last(block) {
                        parts.copy_edge(self, edge.id, copy, NodeId::new(copy.index() + 1));
                        continue;
                    }
                    let mut memory = memory.clone();
                    if tracker.edge(&mut memory, edge) {
                        parts.copy_edge(
                            self,
                            edge.id,
                            copy,
                            copy_of(edge.to, memory, &mut waiting),
                        );
                    }
                }
            }
            if parts.nodes.len() > node_limit {
                return None;
            }
        }
        Some(self.rebuilt(parts, exit))
    }
}
