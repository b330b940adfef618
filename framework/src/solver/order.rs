//! The graph of basic blocks as one direction sees it, and the order in which to visit it.

use fixedbitset::FixedBitSet;

use super::Direction;
use crate::cfg::{Cfg, EdgeId, slice_of};

/// What all analyses in one direction share. A graph keeps it once it is made.
pub(crate) struct Schedule {
    pub graph: Oriented,
    pub order: Order,
}

impl Schedule {
    pub fn new(cfg: &Cfg, direction: Direction) -> Self {
        let (runs, graph) = (&cfg.blocks().runs, Oriented::new(cfg, direction));
        let (entry, exit) = (runs.run_of(cfg.entry()), runs.run_of(cfg.exit()));
        let order = match direction {
            Direction::Forward => Order::new(&graph, [entry].into_iter()),
            Direction::Backward => {
                Order::new(&graph, [exit].into_iter().chain((0..graph.count()).rev()))
            }
        };
        Schedule { graph, order }
    }
}

/// An edge between blocks, seen from one of its ends.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub edge: EdgeId,
    block: u32,
    slot: u32,
}

impl Step {
    /// The block at the other end.
    pub fn block(&self) -> usize {
        self.block as usize
    }

    /// A number for the edge, below [`Oriented::step_count`] and the same from both ends.
    pub fn slot(&self) -> usize {
        self.slot as usize
    }
}

struct Adjacency {
    firsts: Vec<u32>,
    steps: Vec<Step>,
}

/// Blocks and edges, turned round for a backward analysis.
pub(crate) struct Oriented {
    onward: Adjacency,
    backward: Adjacency,
}

impl Oriented {
    pub fn new(cfg: &Cfg, direction: Direction) -> Self {
        let runs = &cfg.blocks().runs;
        let room = || Adjacency {
            firsts: Vec::with_capacity(runs.count() + 1),
            steps: Vec::with_capacity(2 * runs.count()),
        };
        let (mut along, mut against) = (room(), room());
        let mut slots = vec![0; cfg.edges().len()];
        for block in 0..runs.count() {
            along.firsts.push(along.steps.len() as u32);
            for edge in cfg.outgoing(runs.last(block)) {
                let slot = along.steps.len() as u32;
                slots[edge.id.index()] = slot;
                along.steps.push(Step { edge: edge.id, block: runs.run_of(edge.to) as u32, slot });
            }
        }
        for block in 0..runs.count() {
            against.firsts.push(against.steps.len() as u32);
            for edge in cfg.incoming(runs.first(block)) {
                let slot = slots[edge.id.index()];
                against.steps.push(Step {
                    edge: edge.id,
                    block: runs.run_of(edge.from) as u32,
                    slot,
                });
            }
        }
        along.firsts.push(along.steps.len() as u32);
        against.firsts.push(against.steps.len() as u32);
        match direction {
            Direction::Forward => Oriented { onward: along, backward: against },
            Direction::Backward => Oriented { onward: against, backward: along },
        }
    }

    pub fn count(&self) -> usize {
        self.onward.firsts.len() - 1
    }

    pub fn step_count(&self) -> usize {
        self.onward.steps.len()
    }

    pub fn successors(&self, block: usize) -> &[Step] {
        &self.onward.steps[slice_of(&self.onward.firsts, block)]
    }

    pub fn predecessors(&self, block: usize) -> &[Step] {
        &self.backward.steps[slice_of(&self.backward.firsts, block)]
    }
}

/// Where each block comes in the order of visits.
///
/// A strongly connected component settles before anything after it is visited. Inside one, blocks
/// are swept in reverse postorder, so that nested loops settle together and not one inside another.
pub(crate) struct Order {
    /// By block: its place in reverse postorder. An edge that does not go up closes a loop.
    pub rank: Vec<u32>,
    /// By block: the least rank in its component.
    pub component: Vec<u32>,
    /// The blocks from which the search started.
    pub roots: FixedBitSet,
}

impl Order {
    /// The order of all that can be reached from `starts`, tried one after another.
    pub fn new(graph: &Oriented, starts: impl Iterator<Item = usize>) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let count = graph.count();
        let mut order = Order {
            rank: vec![UNSEEN; count],
            component: vec![UNSEEN; count],
            roots: FixedBitSet::with_capacity(count),
        };

        let mut seen = FixedBitSet::with_capacity(count);
        let mut postorder = Vec::with_capacity(count);
        let mut path = Vec::new();
        for start in starts {
            if !seen.put(start) {
                order.roots.insert(start);
                path.push((start, graph.successors(start).iter()));
            }
            while let Some((block, successors)) = path.last_mut() {
                match successors.map(Step::block).find(|&next| !seen.put(next)) {
                    Some(next) => path.push((next, graph.successors(next).iter())),
                    None => {
                        postorder.push(*block);
                        path.pop();
                    }
                }
            }
        }
        for (rank, &block) in postorder.iter().rev().enumerate() {
            order.rank[block] = rank as u32;
        }

        // Kosaraju's second search, against the edges.
        let mut members = Vec::new();
        for &leader in postorder.iter().rev() {
            members.push(leader);
            while let Some(block) = members.pop() {
                if seen.contains(block) && order.component[block] == UNSEEN {
                    order.component[block] = order.rank[leader];
                    members.extend(graph.predecessors(block).iter().map(Step::block));
                }
            }
        }
        order
    }

    pub fn closes_loop(&self, from: usize, to: usize) -> bool {
        self.rank[from] >= self.rank[to]
    }
}
