//! What the solver needs to know of a graph, worked out once for all analyses in one direction.

use std::ops::Range;

use super::blocks::Runs;
use super::order::{BlockGraph, Order};
use super::{Cfg, EdgeId, slice_of};

/// Which way facts flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From the entry, along the edges.
    Forward,
    /// From the exit, against the edges.
    Backward,
}

/// The basic blocks that facts can reach, in the order of visits, each with its ways out.
pub(crate) struct Schedule {
    /// One more than there are blocks; the last only ends the ranges of the others.
    turns: Vec<Turn>,
    ways: Vec<Way>,
    /// By slot: whether its edge closes a loop.
    pub closes_loop: Vec<bool>,
}

/// A block, at its place in the order.
#[derive(Clone, Copy, Default)]
pub(crate) struct Turn {
    pub block: u32,
    /// The first turn after its strongly connected component.
    pub component_end: u32,
    first_way: u32,
    first_slot: u32,
    /// Whether it starts with the boundary state.
    pub is_root: bool,
    /// Whether it is a root, or some edge into it closes a loop.
    pub is_head: bool,
    pub is_in_loop: bool,
    /// Whether several edges lead into it.
    pub is_join: bool,
}

/// An edge out of a block.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    pub edge: EdgeId,
    /// The turn of the block that it leads to.
    pub turn: u32,
    slot: u32,
}

impl Way {
    const NO_SLOT: u32 = u32::MAX;

    /// Where the state on this edge waits for its block. Most edges need no such place, as their
    /// state can go straight into that of the block: it is the only one, or it comes only once.
    #[inline]
    pub fn slot(&self) -> Option<usize> {
        (self.slot != Self::NO_SLOT).then_some(self.slot as usize)
    }
}

impl Schedule {
    pub fn new(cfg: &Cfg, direction: Direction) -> Self {
        let runs = &cfg.blocks().runs;
        match direction {
            Direction::Forward => {
                Self::of(&Oriented::<true> { cfg, runs }, [runs.run_of(cfg.entry())].into_iter())
            }
            Direction::Backward => {
                let starts = [runs.run_of(cfg.exit())].into_iter().chain((0..runs.count()).rev());
                Self::of(&Oriented::<false> { cfg, runs }, starts)
            }
        }
    }

    fn of<const FORWARD: bool>(
        graph: &Oriented<FORWARD>,
        starts: impl Iterator<Item = usize>,
    ) -> Self {
        let order = Order::new(graph, starts);
        let (mut turns, mut closes_loop) = (Vec::with_capacity(order.blocks.len() + 1), Vec::new());
        // By edge: the turn that it leads to, and its slot.
        let mut targets = vec![(0, Way::NO_SLOT); graph.cfg.edges().len()];
        let mut way_count = 0;
        for (turn, &block) in (0..).zip(&order.blocks) {
            let (index, place) = (block as usize, order.places[block as usize]);
            let ways_in = graph.ways(index, false);
            let is_head = place.is_root
                || (place.is_in_loop
                    && ways_in
                        .clone()
                        .any(|way| order.is_reached(way.1) && order.closes_loop(way.1, index)));
            let (first_slot, is_join) = (closes_loop.len() as u32, ways_in.len() > 1);
            for (edge, from) in ways_in.filter(|way| order.is_reached(way.1)) {
                targets[edge.index()].0 = turn;
                if is_head || (is_join && (place.is_in_loop || order.places[from].is_in_loop)) {
                    targets[edge.index()].1 = closes_loop.len() as u32;
                    closes_loop.push(order.closes_loop(from, index));
                }
                way_count += 1;
            }
            turns.push(Turn {
                block,
                component_end: 0,
                first_way: 0,
                first_slot,
                is_root: place.is_root,
                is_head,
                is_in_loop: place.is_in_loop,
                is_join,
            });
        }
        let component = |turn: &Turn| order.places[turn.block as usize].component;
        let mut end = 0;
        for members in turns.chunk_by_mut(|a, b| component(a) == component(b)) {
            end += members.len() as u32;
            members.iter_mut().for_each(|member| member.component_end = end);
        }
        let mut ways = Vec::with_capacity(way_count);
        for turn in &mut turns {
            turn.first_way = ways.len() as u32;
            ways.extend(graph.ways(turn.block as usize, true).map(|(edge, _)| {
                let (turn, slot) = targets[edge.index()];
                Way { edge, turn, slot }
            }));
        }
        let (first_way, first_slot) = (ways.len() as u32, closes_loop.len() as u32);
        turns.push(Turn { first_way, first_slot, ..Turn::default() });
        Schedule { turns, ways, closes_loop }
    }

    #[inline]
    pub fn turns(&self) -> &[Turn] {
        &self.turns[..self.turns.len() - 1]
    }

    #[inline]
    pub fn ways_out(&self, turn: usize) -> &[Way] {
        &self.ways[self.turns[turn].first_way as usize..self.turns[turn + 1].first_way as usize]
    }

    /// The [slots](Way::slot) of the edges into the block of `turn`.
    #[inline]
    pub fn slots(&self, turn: usize) -> Range<usize> {
        self.turns[turn].first_slot as usize..self.turns[turn + 1].first_slot as usize
    }
}

/// The blocks of a graph, turned round for a backward analysis.
#[derive(Clone, Copy)]
struct Oriented<'a, const FORWARD: bool> {
    cfg: &'a Cfg<'a>,
    runs: &'a Runs,
}

impl<const FORWARD: bool> Oriented<'_, FORWARD> {
    /// The edges by which facts leave `block`, or else reach it, each with the block at its other end.
    #[inline(always)]
    fn ways(
        &self,
        block: usize,
        is_leaving: bool,
    ) -> impl ExactSizeIterator<Item = (EdgeId, usize)> + Clone {
        let (Oriented { cfg, runs }, is_outgoing) = (*self, is_leaving == FORWARD);
        let range = match is_outgoing {
            true => slice_of(&cfg.first_outgoing, runs.last(block).index()),
            false => slice_of(&cfg.first_incoming, runs.first(block).index()),
        };
        range.map(move |index| match is_outgoing {
            true => (EdgeId::new(index), runs.run_of(cfg.parts.edges[index].to)),
            false => {
                let id = cfg.incoming[index];
                (id, runs.run_of(cfg.parts.edges[id.index()].from))
            }
        })
    }
}

impl<const FORWARD: bool> BlockGraph for Oriented<'_, FORWARD> {
    fn count(&self) -> usize {
        self.runs.count()
    }

    #[inline]
    fn successors(&self, block: usize) -> impl Iterator<Item = usize> {
        self.ways(block, true).map(|way| way.1)
    }

    #[inline]
    fn predecessors(&self, block: usize) -> impl Iterator<Item = usize> {
        self.ways(block, false).map(|way| way.1)
    }
}
