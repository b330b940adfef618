//! Gives each node of the exact graph to a step of the outline, or to none.
//!
//! The nodes of an expression go to the place that it stands in. The hard ones are a statement's own.
//! Of those of a `for`, the test for a next item belongs to its step, although it follows the body.
//! The node where the paths of an `if` join belongs to no step, and links pass through it.

use rustc_hash::FxHashMap;
use semflow_framework::cfg::{Cfg, Edge, NodeId, NodeRole};
use semflow_framework::tree::SyntaxId;

use super::places::{PlaceId, Places};

pub(super) struct Members {
    /// By node.
    steps: Vec<Option<usize>>,
    /// By step. The first is the entry and the last the exit, which have none.
    pub places: Vec<Option<PlaceId>>,
}

/// The construct whose rules are at work when `node` ends. The node at which a construct is left
/// also holds what its parent does next.
pub(super) fn owner(cfg: &Cfg, node: NodeId) -> SyntaxId {
    let last = cfg.effects(node).next_back().filter(|_| cfg.role(node) == NodeRole::Exit);
    last.map_or(cfg.construct(node), |effect| effect.origin)
}

impl Members {
    pub const ENTRY: usize = 0;

    pub fn of(cfg: &Cfg, places: &Places) -> Self {
        let mut members = Members { steps: Vec::new(), places: vec![None] };
        // A statement's nodes follow its first, so that node tells its copies apart.
        let mut copies = FxHashMap::default();
        let mut steps = FxHashMap::default();
        for (node, place) in cfg.nodes().zip(Sorter::new(cfg, places).sort()) {
            if cfg.role(node) == NodeRole::Enter {
                copies.insert(cfg.construct(node), node);
            }
            let has_text = |&place: &PlaceId| places[place].span.start < places[place].span.end;
            members.steps.push(place.filter(has_text).map(|place| {
                let copy = copies.get(&places[place].statement).copied();
                *steps.entry((place, copy)).or_insert_with(|| {
                    members.places.push(Some(place));
                    members.places.len() - 1
                })
            }));
        }
        members.steps[cfg.exit().index()] = Some(members.places.len());
        members.places.push(None);
        members
    }

    pub fn exit(&self) -> usize {
        self.places.len() - 1
    }

    pub fn step(&self, node: NodeId) -> Option<usize> {
        self.steps[node.index()]
    }

    /// By step: the nodes at which control comes into it.
    pub fn ways_in(&self, cfg: &Cfg) -> Vec<Vec<NodeId>> {
        let mut ways_in = vec![Vec::new(); self.places.len()];
        ways_in[Self::ENTRY].push(cfg.entry());
        for edge in cfg.edges() {
            if let Some(step) = self.step(edge.to).filter(|&to| Some(to) != self.step(edge.from)) {
                ways_in[step].push(edge.to);
            }
        }
        ways_in
    }
}

struct Sorter<'a> {
    cfg: &'a Cfg<'a>,
    places: &'a Places,
    /// By node: its place, as far as that is known.
    sorted: Vec<Option<PlaceId>>,
    /// By node: the compound statement that it belongs to, if its place is yet to be found.
    open: Vec<Option<SyntaxId>>,
}

impl<'a> Sorter<'a> {
    fn new(cfg: &'a Cfg<'a>, places: &'a Places) -> Self {
        let start = |node: NodeId| {
            let (construct, owner) = (cfg.construct(node), owner(cfg, node));
            let Some(id) = places.standing(owner).place else { return (None, None) };
            let is_own = places[id].statement == owner && cfg.role(node) != NodeRole::Enter;
            if !is_own || !places[id].is_compound {
                return (Some(id), None);
            }
            // Where a clause's expression ends, the statement tests it.
            let is_clause = |&other: &PlaceId| other != id && places[other].statement == owner;
            match places.standing(construct).place.filter(is_clause) {
                Some(clause) => (Some(clause), None),
                None => (None, Some(owner)),
            }
        };
        let (sorted, open) = cfg.nodes().map(start).unzip();
        Sorter { cfg, places, sorted, open }
    }

    /// By node: its place.
    fn sort(mut self) -> Vec<Option<PlaceId>> {
        let cfg = self.cfg;
        let (ahead, is_needed) = self.look_ahead();
        for node in cfg.nodes() {
            let Some(statement) = self.open[node.index()] else { continue };
            let behind = self.place_behind(node, statement);
            let goes_straight_on = || {
                behind.is_some_and(|place| !self.places[place].is_statement())
                    && cfg.incoming(node).all(|edge| edge.guard.is_none() && edge.result.is_none())
            };
            let looks_ahead = is_needed[node.index()].is_some() && !goes_straight_on();
            self.sorted[node.index()] = if looks_ahead { ahead[node.index()] } else { behind };
        }
        self.sorted
    }

    /// By open node: the first place of its statement that it can lead into. Then the same for only
    /// the nodes that lead to an expression, or to a branch which decides whether a body runs.
    fn look_ahead(&self) -> (Vec<Option<PlaceId>>, Vec<Option<PlaceId>>) {
        let (cfg, places) = (self.cfg, self.places);
        let (mut inward, mut needed) = (Vec::new(), Vec::new());
        for edge in
            cfg.edges().filter(|edge| self.open[edge.to.index()] != self.open[edge.from.index()])
        {
            let Some(statement) = self.open[edge.from.index()] else { continue };
            let is_own = |&place: &PlaceId| places[place].statement == statement;
            let is_entry = cfg.role(edge.to) == NodeRole::Enter;
            let body_of = places.standing(cfg.construct(edge.to)).within.filter(|_| is_entry);
            let part_of = self.sorted[edge.to.index()].filter(is_own);
            needed.extend(part_of.map(|place| (edge.from, place)));
            inward.extend(part_of.or(body_of.filter(is_own)).map(|place| (edge.from, place)));
        }
        let ahead = self.spread_back(inward);
        let branches = cfg.edges().filter(|edge| edge.guard.is_some());
        needed.extend(branches.filter_map(|edge| Some((edge.from, ahead[edge.from.index()]?))));
        (ahead, self.spread_back(needed))
    }

    /// Gives each open node the earliest place among the `seeds` that it leads to.
    fn spread_back(&self, mut seeds: Vec<(NodeId, PlaceId)>) -> Vec<Option<PlaceId>> {
        let mut found = vec![None; self.open.len()];
        seeds.sort_by_key(|&(_, place)| self.places[place].span.start);
        for (seed, place) in seeds {
            let mut waiting = vec![seed];
            while let Some(node) = waiting.pop() {
                let is_open = self.open[node.index()] == self.open[seed.index()];
                if is_open && found[node.index()].is_none() {
                    found[node.index()] = Some(place);
                    waiting.extend(self.cfg.incoming(node).map(|edge| edge.from));
                }
            }
        }
        found
    }

    /// The place of `statement` that every way to `node` comes from, if there is one.
    fn place_behind(&self, node: NodeId, statement: SyntaxId) -> Option<PlaceId> {
        let place = |edge: Edge| {
            self.sorted[edge.from.index()].filter(|_| !self.cfg.is_only_possible(edge))
        };
        let mut behind = self.cfg.incoming(node).map(place);
        let first = behind.next()?.filter(|&other| self.places[other].statement == statement)?;
        behind.all(|other| other == Some(first)).then_some(first)
    }
}
