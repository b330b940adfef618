//! The arrays of a graph while it is being built or rebuilt.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) use super::effect::{EffectKind, RawEffect};
use super::{Cfg, EdgeId, Guard, NodeId, NodeRole, Operand, Temp};
use crate::Program;
use crate::names::FunctionId;
use crate::signature::ConstructorId;
use crate::tree::SyntaxId;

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
    /// The results of `spread` primitives, in ascending order.
    pub spreads: Vec<Temp>,
    /// Whether some value goes on with no effect to show it, as into a named value.
    pub loses_values: bool,
    /// Whether the code of some call runs later than the effect that gave it.
    pub delays_calls: bool,
}

impl Pools {
    /// Empty pools with room for a graph of about `nodes` nodes.
    pub fn with_room(nodes: usize) -> Self {
        Pools {
            operands: Vec::with_capacity(nodes / 2),
            labels: Vec::with_capacity(nodes / 8),
            guards: Vec::with_capacity(nodes / 16),
            ..Pools::default()
        }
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
        mut pools: Arc<Pools>,
        exit: NodeId,
    ) -> Cfg<'_> {
        // All graphs of a file may be kept at once, and a draft starts with room to spare.
        fit(&mut self.nodes);
        fit(&mut self.effects);
        fit(&mut self.entered);
        if let Some(pools) = Arc::get_mut(&mut pools) {
            fit(&mut pools.operands);
            fit(&mut pools.labels);
            fit(&mut pools.guards);
        }
        let (first_outgoing, edges) = self.group_edges(|edge| edge.from, |_, edge| edge);
        self.edges = edges;
        let (first_incoming, incoming) = self.group_edges(|edge| edge.to, |id, _| id);
        Cfg {
            program,
            function,
            parts: self,
            pools,
            calls: None,
            file: None,
            exit,
            first_outgoing,
            first_incoming,
            incoming,
            blocks: OnceLock::new(),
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
        Cfg { notes: self.notes.clone(), calls: self.calls.clone(), file: self.file.clone(), ..cfg }
    }
}

/// Gives back the spare room of `items`. A short array moves, which frees its room whole for the
/// next draft, where shrinking would leave the allocator many odd ends.
fn fit<T>(items: &mut Vec<T>) {
    if items.len() > 4096 || items.len() == items.capacity() {
        return items.shrink_to_fit();
    }
    let mut exact = Vec::with_capacity(items.len());
    exact.append(items);
    *items = exact;
}
