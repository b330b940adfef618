//! The graph of basic blocks as one direction sees it, and the order in which to visit it.

use fixedbitset::FixedBitSet;

use super::{Cfg, EdgeId, slice_of};

/// Which way facts flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the entry, along the edges.
    Forward,
    /// From the exit, against the edges.
    Backward,
}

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
pub(crate) struct Way {
    pub edge: EdgeId,
    block: u32,
    slot: u32,
}

impl Way {
    /// The block at the other end.
    pub fn block(&self) -> usize {
        self.block as usize
    }

    /// A number for the edge, below [`Oriented::way_count`] and the same from both ends.
    pub fn slot(&self) -> usize {
        self.slot as usize
    }
}

struct Adjacency {
    firsts: Vec<u32>,
    ways: Vec<Way>,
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
            ways: Vec::with_capacity(2 * runs.count()),
        };
        let (mut along, mut against) = (room(), room());
        let mut slots = vec![0; cfg.edges().len()];
        for block in 0..runs.count() {
            along.firsts.push(along.ways.len() as u32);
            for edge in cfg.outgoing(runs.last(block)) {
                let slot = along.ways.len() as u32;
                slots[edge.id.index()] = slot;
                along.ways.push(Way { edge: edge.id, block: runs.run_of(edge.to) as u32, slot });
            }
        }
        for block in 0..runs.count() {
            against.firsts.push(against.ways.len() as u32);
            for edge in cfg.incoming(runs.first(block)) {
                let slot = slots[edge.id.index()];
                against.ways.push(Way {
                    edge: edge.id,
                    block: runs.run_of(edge.from) as u32,
                    slot,
                });
            }
        }
        along.firsts.push(along.ways.len() as u32);
        against.firsts.push(against.ways.len() as u32);
        match direction {
            Direction::Forward => Oriented { onward: along, backward: against },
            Direction::Backward => Oriented { onward: against, backward: along },
        }
    }

    pub fn count(&self) -> usize {
        self.onward.firsts.len() - 1
    }

    pub fn way_count(&self) -> usize {
        self.onward.ways.len()
    }

    pub fn successors(&self, block: usize) -> &[Way] {
        &self.onward.ways[slice_of(&self.onward.firsts, block)]
    }

    pub fn predecessors(&self, block: usize) -> &[Way] {
        &self.backward.ways[slice_of(&self.backward.firsts, block)]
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
                match successors.map(Way::block).find(|&next| !seen.put(next)) {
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
                    members.extend(graph.predecessors(block).iter().map(Way::block));
                }
            }
        }
        order
    }

    pub fn closes_loop(&self, from: usize, to: usize) -> bool {
        self.rank[from] >= self.rank[to]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(count: usize, edges: &[(usize, usize)]) -> Order {
        let adjacency = |ends: fn(&(usize, usize)) -> (usize, usize)| {
            let mut adjacency = Adjacency { firsts: vec![0], ways: Vec::new() };
            for block in 0..count {
                let own = edges.iter().map(ends).filter(|ends| ends.0 == block);
                adjacency.ways.extend(own.map(|ends| Way {
                    edge: EdgeId::new(0),
                    block: ends.1 as u32,
                    slot: 0,
                }));
                adjacency.firsts.push(adjacency.ways.len() as u32);
            }
            adjacency
        };
        let graph = Oriented {
            onward: adjacency(|&ends| ends),
            backward: adjacency(|&(from, to)| (to, from)),
        };
        Order::new(&graph, [0].into_iter())
    }

    #[test]
    fn nested_loops_are_one_component_that_comes_before_what_follows_it() {
        // The outer loop has its head at 1, and the inner at 2. The way out is tried last.
        let edges = [(0, 1), (1, 2), (2, 3), (3, 2), (2, 1), (1, 4)];
        let order = order(5, &edges);
        let [before, outer, inner, body, after] = order.component[..] else { panic!() };
        assert!(before < outer && outer == inner && inner == body && body < after);
        let closing: Vec<_> =
            edges.into_iter().filter(|&(from, to)| order.closes_loop(from, to)).collect();
        assert_eq!(closing, [(3, 2), (2, 1)]);
    }

    #[test]
    fn a_join_comes_after_both_its_arms() {
        let order = order(5, &[(0, 1), (0, 2), (1, 4), (2, 3), (3, 4)]);
        assert_eq!(order.rank.iter().max(), Some(&order.rank[4]));
        assert_eq!(order.roots.ones().collect::<Vec<_>>(), [0]);
    }
}
