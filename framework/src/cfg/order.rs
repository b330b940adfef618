//! The order in which the solver visits basic blocks.
//!
//! A strongly connected component settles before anything after it is visited. Inside one, blocks
//! are swept in reverse postorder, so that nested loops settle together and not one inside another.

/// Blocks by number, and the edges between them in the direction that facts flow.
pub(super) trait BlockGraph {
    fn count(&self) -> usize;
    fn successors(&self, block: usize) -> impl Iterator<Item = usize>;
    fn predecessors(&self, block: usize) -> impl Iterator<Item = usize>;
}

/// Where one block comes.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// Its place in reverse postorder. An edge that does not go up closes a loop.
    pub rank: u32,
    /// The least rank in its component.
    pub component: u32,
    /// Whether the search started from it.
    pub is_root: bool,
    pub is_in_loop: bool,
}

const UNSEEN: u32 = u32::MAX;
const OPEN: u32 = u32::MAX - 1;

pub(super) struct Order {
    /// By block.
    pub places: Vec<Place>,
    /// The blocks that can be reached, by component and then by rank.
    pub blocks: Vec<u32>,
}

impl Order {
    /// The order of all that can be reached from `starts`, tried one after another.
    pub fn new(graph: &impl BlockGraph, starts: impl Iterator<Item = usize>) -> Self {
        let unseen = Place { rank: UNSEEN, component: UNSEEN, is_root: false, is_in_loop: false };
        let mut places = vec![unseen; graph.count()];
        let mut blocks = Vec::with_capacity(graph.count());
        let (mut path, mut has_loop) = (Vec::with_capacity(graph.count().min(64)), false);
        for start in starts {
            if places[start].rank == UNSEEN {
                (places[start].rank, places[start].is_root) = (OPEN, true);
                path.push((start, graph.successors(start)));
            }
            while let Some((block, successors)) = path.last_mut() {
                let is_new = |&next: &usize| {
                    has_loop |= places[next].rank == OPEN;
                    places[next].rank == UNSEEN
                };
                if let Some(next) = successors.find(is_new) {
                    places[next].rank = OPEN;
                    path.push((next, graph.successors(next)));
                } else {
                    places[*block].rank = 0;
                    blocks.push(*block as u32);
                    path.pop();
                }
            }
        }
        blocks.reverse();
        for (rank, &block) in (0..).zip(&blocks) {
            let place = &mut places[block as usize];
            (place.rank, place.component) = (rank, if has_loop { UNSEEN } else { rank });
        }
        let mut order = Order { places, blocks };
        if has_loop {
            order.find_components(graph);
        }
        order
    }

    pub fn is_reached(&self, block: usize) -> bool {
        self.places[block].rank != UNSEEN
    }

    pub fn closes_loop(&self, from: usize, to: usize) -> bool {
        self.places[from].rank >= self.places[to].rank
    }

    /// Kosaraju's second search, against the edges.
    fn find_components(&mut self, graph: &impl BlockGraph) {
        let mut members = Vec::new();
        for (rank, &leader) in (0..).zip(&self.blocks) {
            let mut next =
                Some(leader as usize).filter(|&node| self.places[node].component == UNSEEN);
            next.iter().for_each(|&leader| self.places[leader].component = rank);
            while let Some(block) = next {
                for before in graph.predecessors(block) {
                    let place = &mut self.places[before];
                    if place.rank != UNSEEN && place.component == UNSEEN {
                        place.component = rank;
                        members.push(before);
                    }
                    place.is_in_loop |= place.component == rank;
                }
                next = members.pop();
            }
        }
        self.blocks.sort_by_key(|&block| self.places[block as usize].component);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl BlockGraph for &[(usize, usize)] {
        fn count(&self) -> usize {
            self.iter().map(|&(from, to)| from.max(to) + 1).max().unwrap_or(0)
        }

        fn successors(&self, block: usize) -> impl Iterator<Item = usize> {
            self.iter().filter(move |edge| edge.0 == block).map(|edge| edge.1)
        }

        fn predecessors(&self, block: usize) -> impl Iterator<Item = usize> {
            self.iter().filter(move |edge| edge.1 == block).map(|edge| edge.0)
        }
    }

    fn order(edges: &[(usize, usize)]) -> Order {
        Order::new(&edges, [0].into_iter())
    }

    #[test]
    fn nested_loops_are_one_component_that_comes_before_what_follows_it() {
        // The outer loop has its head at 1, and the inner at 2. The way out is tried last.
        let edges = [(0, 1), (1, 2), (2, 3), (3, 2), (2, 1), (1, 4)];
        let order = order(&edges);
        let [before, outer, inner, body, after] =
            [0, 1, 2, 3, 4].map(|node| order.places[node].component);
        assert_eq!(order.blocks, [0, 1, 2, 3, 4]);
        assert!(before < outer && outer == inner && inner == body && body < after);
        let closing: Vec<_> =
            edges.into_iter().filter(|&(from, to)| order.closes_loop(from, to)).collect();
        assert_eq!(closing, [(3, 2), (2, 1)]);
    }

    #[test]
    fn a_join_comes_after_both_its_arms() {
        let order = order(&[(0, 1), (0, 2), (1, 4), (2, 3), (3, 4)]);
        assert_eq!(order.blocks.last(), Some(&4));
        assert!(
            order.places.iter().map(|place| place.is_root).eq([true, false, false, false, false])
        );
    }

    #[test]
    fn a_block_is_in_a_loop_only_if_it_can_come_back_to_itself() {
        // 5 leads into a loop, and cannot be reached.
        let order = order(&[(0, 1), (1, 1), (1, 2), (2, 3), (3, 4), (4, 3), (5, 3)]);
        let in_loops = (0..6).filter(|&block| order.places[block].is_in_loop);
        assert_eq!(in_loops.collect::<Vec<_>>(), [1, 3, 4]);
        assert!(!order.is_reached(5));
    }
}
