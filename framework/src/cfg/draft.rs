//! The arrays of a graph while it is being built or rebuilt.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use super::effect::{EffectKind, RawEffect};
use super::{Cfg, EdgeId, Guard, NodeId, NodeRole, Operand, Temp};
use crate::Program;
use crate::names::FunctionId;
use crate::signature::ConstructorId;
use crate::tree::SyntaxId;

/// Room for more items than this is not kept from one graph to the next.
const MOST_SPARE: usize = 4096;

/// A node's effects and entered constructs run up to where the next node's start.
#[derive(Clone, Copy)]
pub(crate) struct RawNode {
    pub role: NodeRole,
    pub construct: SyntaxId,
    pub first_effect: u32,
    pub first_entered: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct RawEdge {
    pub from: NodeId,
    pub to: NodeId,
    /// Indexes [`Pools::labels`]. Most edges are plain, and stay small this way.
    pub label: u32,
}

impl RawEdge {
    pub const PLAIN: u32 = u32::MAX;

    pub fn is_plain(&self) -> bool {
        self.label == Self::PLAIN
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct EdgeLabel {
    /// Indexes [`Pools::guards`].
    pub guard: Option<u32>,
    /// The result that takes the edge, and the construct that has that result.
    pub result: Option<(ConstructorId, SyntaxId)>,
    /// Whether that result is an exit that leaves the function.
    pub is_uncaught: bool,
}

/// What effects and edges point into. Graphs made from one another share it.
#[derive(Default)]
pub(crate) struct Pools {
    pub operands: Vec<Operand>,
    pub labels: Vec<EdgeLabel>,
    pub guards: Vec<Guard>,
    pub temps: usize,
    /// Where the function's normal result is found at its exit.
    pub result: Option<Operand>,
    /// The temporaries that hold what uncaught exits carry.
    pub uncaught: Vec<Temp>,
    /// The results of the calls whose exits have no edges, as they leave the function at once.
    pub unwatched_calls: Vec<Temp>,
    /// The results of `spread` primitives, in ascending order.
    pub spreads: Vec<Temp>,
    /// Whether some value goes on with no effect to show it, as into a named value.
    pub loses_values: bool,
    /// Whether the code of some call runs later than the effect that gave it, or never.
    pub delays_calls: bool,
}

impl Pools {
    /// Moves all that it holds out, and keeps its room.
    pub fn take(&mut self) -> Self {
        let [mut taken, mut spare] = [std::mem::take(self), Pools::default()];
        (spare.operands, spare.labels, spare.guards) = (taken.operands, taken.labels, taken.guards);
        taken.operands = take_fitted(&mut spare.operands);
        taken.labels = take_fitted(&mut spare.labels);
        taken.guards = take_fitted(&mut spare.guards);
        *self = spare;
        taken
    }
}

#[derive(Clone, Default)]
pub(crate) struct Draft {
    pub nodes: Vec<RawNode>,
    pub effects: Vec<RawEffect>,
    pub entered: Vec<SyntaxId>,
    pub edges: Vec<RawEdge>,
}

impl Draft {
    /// An empty draft with room for all that `other` holds.
    pub fn with_room_of(other: &Draft) -> Self {
        Draft {
            nodes: Vec::with_capacity(other.nodes.len()),
            effects: Vec::with_capacity(other.effects.len()),
            entered: Vec::with_capacity(other.entered.len()),
            edges: Vec::with_capacity(other.edges.len()),
        }
    }

    /// An empty draft with room for about `nodes` nodes.
    pub fn with_room(nodes: usize) -> Self {
        Draft {
            nodes: Vec::with_capacity(nodes),
            effects: Vec::with_capacity(nodes / 2),
            entered: Vec::with_capacity(nodes / 2),
            edges: Vec::with_capacity(nodes),
        }
    }

    /// Moves all that it holds out, and keeps its room.
    pub fn take(&mut self) -> Self {
        Draft {
            nodes: take_fitted(&mut self.nodes),
            effects: take_fitted(&mut self.effects),
            entered: take_fitted(&mut self.entered),
            edges: take_fitted(&mut self.edges),
        }
    }

    /// Empties it, and keeps its room unless that is large.
    pub fn clear(&mut self) {
        if self.nodes.capacity().max(self.effects.capacity()) > MOST_SPARE {
            *self = Draft::default();
        }
        self.nodes.clear();
        self.effects.clear();
        self.entered.clear();
        self.edges.clear();
    }

    #[inline]
    pub fn add_node(&mut self, role: NodeRole, construct: SyntaxId) -> NodeId {
        let (first_effect, first_entered) = (self.effects.len() as u32, self.entered.len() as u32);
        self.nodes.push(RawNode { role, construct, first_effect, first_entered });
        NodeId::new(self.nodes.len() - 1)
    }

    /// Adds a copy of `node`, without its edges.
    pub fn copy_node(&mut self, cfg: &Cfg, node: NodeId) -> NodeId {
        let copy = self.add_node(cfg.role(node), cfg.construct(node));
        self.append_contents(&cfg.parts, node);
        copy
    }

    /// Adds what `node` of `other` holds to the last node.
    #[inline]
    pub fn append_contents(&mut self, other: &Draft, node: NodeId) {
        self.effects.extend_from_slice(&other.effects[other.effect_range(node)]);
        self.entered.extend_from_slice(&other.entered[other.entered_range(node)]);
    }

    /// Adds an edge with the label of `edge`.
    pub fn copy_edge(&mut self, cfg: &Cfg, edge: EdgeId, from: NodeId, to: NodeId) {
        self.edges.push(RawEdge { from, to, ..cfg.parts.edges[edge.index()] });
    }

    #[inline]
    pub fn effect_range(&self, node: NodeId) -> Range<usize> {
        let next = self.nodes.get(node.index() + 1);
        let end = next.map_or(self.effects.len(), |next| next.first_effect as usize);
        self.nodes[node.index()].first_effect as usize..end
    }

    #[inline]
    pub fn entered_range(&self, node: NodeId) -> Range<usize> {
        let next = self.nodes.get(node.index() + 1);
        let end = next.map_or(self.entered.len(), |next| next.first_entered as usize);
        self.nodes[node.index()].first_entered as usize..end
    }

    pub fn finish(
        mut self,
        program: &Program,
        function: FunctionId,
        pools: Arc<Pools>,
        exit: NodeId,
    ) -> Cfg<'_> {
        self.nodes.shrink_to_fit();
        self.effects.shrink_to_fit();
        self.entered.shrink_to_fit();
        let (first_outgoing, edges) = self.group_edges(|edge| edge.from, |_, edge| edge);
        self.edges = edges;
        let (first_incoming, incoming) = self.group_edges(|edge| edge.to, |id, _| id);
        Cfg {
            program,
            function,
            parts: self,
            pools,
            calls: None,
            siblings: None,
            exit,
            first_outgoing,
            first_incoming,
            incoming,
            blocks: OnceLock::new(),
            makers: Default::default(),
            schedules: Default::default(),
            notes: Vec::new(),
        }
    }

    /// A stable counting sort by `end`: where each node's edges start, and an item for each edge.
    fn group_edges<T: Copy>(
        &self,
        end: impl Fn(&RawEdge) -> NodeId,
        item: impl Fn(EdgeId, RawEdge) -> T,
    ) -> (Vec<u32>, Vec<T>) {
        let mut firsts = vec![0u32; self.nodes.len() + 1];
        for edge in &self.edges {
            firsts[end(edge).index()] += 1;
        }
        let mut total = 0;
        for first in &mut firsts {
            total += *first;
            *first = total;
        }
        let items = self.edges.iter().enumerate().map(|(id, &edge)| item(EdgeId::new(id), edge));
        let mut sorted: Vec<_> = items.clone().collect();
        for (edge, item) in self.edges.iter().zip(items).rev() {
            let first = &mut firsts[end(edge).index()];
            *first -= 1;
            sorted[*first as usize] = item;
        }
        (firsts, sorted)
    }
}

impl<'p> Cfg<'p> {
    /// The graph of the same function that `parts` describes.
    pub(crate) fn rebuilt(&self, parts: Draft, exit: NodeId) -> Cfg<'p> {
        let cfg = parts.finish(self.program, self.function, self.pools.clone(), exit);
        Cfg {
            notes: self.notes.clone(),
            calls: self.calls.clone(),
            siblings: self.siblings.clone(),
            ..cfg
        }
    }
}

/// Moves `items` to an array with no spare room, as all graphs of a file may be kept at once. Unless
/// they are very many, `items` keeps its room for the next graph.
fn take_fitted<T>(items: &mut Vec<T>) -> Vec<T> {
    if items.capacity() > MOST_SPARE {
        items.shrink_to_fit();
        return std::mem::take(items);
    }
    let mut fitted = Vec::with_capacity(items.len());
    fitted.append(items);
    fitted
}
