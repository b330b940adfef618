//! Flows, and the ways they branch, join and loop.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Builder, Value};
use crate::Constant;
use crate::cfg::draft::{EdgeLabel, RawEdge};
use crate::cfg::{Guard, NodeId, NodeRole};
use crate::signature::ConstructorId;

/// An edge with no target yet has this, plus the index of the next edge of its flow.
pub(super) const LOOSE: usize = 1 << 31;

#[derive(Clone, Copy, Debug, Default)]
enum Ends {
    #[default]
    None,
    /// The end of a node that has no edges out yet.
    Node(NodeId),
    /// The end of a node that only exits leave so far. It takes more edges, but no more effects.
    Fork(NodeId),
    /// A linked list of loose edges, so that two flows join in constant time.
    Edges { first: u32, last: u32 },
}

/// The loose ends of some paths. The default has none.
#[derive(Debug, Default)]
pub struct Flow {
    ends: Ends,
    /// The exit that every end is labelled with already.
    pub(super) raised: Option<ConstructorId>,
    /// Whether that exit comes from a call or a primitive, and no effect has said what it carries.
    pub(super) is_bare: bool,
}

impl Flow {
    #[inline]
    fn at(ends: Ends) -> Self {
        Flow { ends, raised: None, is_bare: false }
    }
}

/// A node that several branches leave.
#[derive(Clone, Copy, Debug)]
pub struct Fork(Option<NodeId>);

/// A node that later flows can [jump](Builder::jump) to.
#[derive(Clone, Copy, Debug)]
pub struct Anchor(Option<NodeId>);

/// The instances of one state of a graph pattern, such as "run the statements after label `K`".
/// Each is built once, however many flows arrive at it.
#[derive(Debug)]
pub struct Agenda<K> {
    /// In the order of their first arrivals, which is the order in which they are built.
    places: SmallVec<[(K, Place); FEW_PLACES]>,
    built: usize,
    /// Where to find the places after the first few. Most agendas have none.
    indices: FxHashMap<K, usize>,
}

const FEW_PLACES: usize = 4;

#[derive(Debug)]
enum Place {
    Waiting(Flow),
    Built(Anchor),
}

impl<K> Default for Agenda<K> {
    fn default() -> Self {
        Agenda { places: SmallVec::new(), built: 0, indices: FxHashMap::default() }
    }
}

impl<K> Agenda<K> {
    /// Whether some instance has yet to be built.
    pub fn has_work(&self) -> bool {
        self.built < self.places.len()
    }
}

impl Builder<'_> {
    /// Whether any path gets here.
    #[inline]
    pub fn is_reachable(&self) -> bool {
        !matches!(self.current.ends, Ends::None) && self.error.is_none()
    }

    /// Takes the current flow away.
    #[inline]
    pub fn take(&mut self) -> Flow {
        std::mem::take(&mut self.current)
    }

    /// Ends the current flow: no rule applies, and a run is stuck.
    pub fn stop(&mut self) {
        self.take();
    }

    /// Moves the current flow into `parked`.
    pub fn park(&mut self, parked: &mut Flow) {
        let current = self.take();
        *parked = self.joined(std::mem::take(parked), current);
    }

    /// Adds `parked` to the current flow.
    #[inline]
    pub fn resume(&mut self, parked: Flow) {
        let current = self.take();
        self.current = self.joined(parked, current);
    }

    /// Ends the current flow in a node for branches to leave.
    pub fn fork(&mut self) -> Fork {
        let is_at_node = matches!(self.current.ends, Ends::Node(_) | Ends::Fork(_));
        if self.is_reachable() && (self.is_sealed || !is_at_node) {
            self.add_node(NodeRole::Inner);
        }
        match self.take().ends {
            Ends::Node(node) | Ends::Fork(node) => Fork(Some(node)),
            _ => Fork(None),
        }
    }

    /// Continues at the node of `fork`, so that a test which follows needs no node of its own.
    pub(super) fn go_on_from(&mut self, Fork(node): Fork) {
        self.current = Flow::at(node.map_or(Ends::None, Ends::Fork));
    }

    /// Continues with the branch of `fork` on which `value` is `expected`.
    pub fn when(&mut self, fork: Fork, value: Value, expected: impl Into<Constant>) {
        if let Fork(Some(from)) = fork {
            let guard = Guard {
                value: self.operand(value),
                expected: expected.into(),
                written: value.written,
            };
            let index = Some(self.pools.guards.len() as u32);
            self.pools.guards.push(guard);
            self.resume_edge(from, Some(EdgeLabel { guard: index, ..EdgeLabel::default() }));
        }
    }

    /// Continues with a branch of `fork` that the result `result` takes, or with a plain one.
    pub fn branch(&mut self, fork: Fork, result: Option<ConstructorId>) {
        if let Fork(Some(from)) = fork {
            let origin = self.scope.construct;
            self.resume_edge(
                from,
                result.map(|result| EdgeLabel {
                    result: Some((result, origin)),
                    ..EdgeLabel::default()
                }),
            );
        }
    }

    /// Marks this point as the head of a loop.
    pub fn loop_head(&mut self) -> Anchor {
        if !self.is_reachable() {
            return Anchor(None);
        }
        let untouched_start = self.writable_node().filter(|&node| {
            let raw = &self.parts.nodes[node.index()];
            node.index() > 0
                && raw.role == NodeRole::Enter
                && raw.construct == self.scope.construct
                && self.parts.effect_range(node).is_empty()
                && self.parts.entered_range(node).len() <= 1
        });
        Anchor(Some(untouched_start.unwrap_or_else(|| self.add_node(NodeRole::Inner))))
    }

    /// Like [`loop_head`](Self::loop_head), for a point that nothing may turn out to jump to.
    pub fn anchor(&mut self) -> Anchor {
        self.may_have_idle_nodes = true;
        if self.parts.nodes.len() > self.node_limit {
            self.fail_on_size();
        }
        self.loop_head()
    }

    /// Ends the current flow at `anchor`.
    pub fn jump(&mut self, anchor: Anchor) {
        let flow = self.take();
        if let Anchor(Some(node)) = anchor {
            self.connect(flow, node);
        }
    }

    /// Ends the current flow at the instance `key` of `agenda`.
    pub fn schedule<K: Copy + Eq + Hash>(&mut self, agenda: &mut Agenda<K>, key: K) {
        if !self.is_reachable() {
            return;
        }
        let count = agenda.places.len();
        let index = match agenda.places.iter().take(FEW_PLACES).position(|entry| entry.0 == key) {
            Some(index) => index,
            None if count < FEW_PLACES => count,
            None => *agenda.indices.entry(key).or_insert(count),
        };
        if index == count {
            agenda.places.push((key, Place::Waiting(Flow::default())));
        }
        match &mut agenda.places[index].1 {
            Place::Waiting(flow) => self.park(flow),
            Place::Built(anchor) => self.jump(*anchor),
        }
    }

    /// Continues at the next instance of `agenda` that has yet to be built.
    pub fn next<K: Copy + Eq + Hash>(&mut self, agenda: &mut Agenda<K>) -> Option<K> {
        let (key, place) = agenda.places.get_mut(agenda.built)?;
        agenda.built += 1;
        if let Place::Waiting(flow) = place {
            self.resume(std::mem::take(flow));
            *place = Place::Built(self.anchor());
        }
        Some(*key)
    }

    /// Leads the current flow into a new node, and continues from there.
    #[inline]
    pub(super) fn add_node(&mut self, role: NodeRole) -> NodeId {
        let node = self.parts.add_node(role, self.scope.owner);
        let flow = std::mem::replace(&mut self.current, Flow::at(Ends::Node(node)));
        self.connect(flow, node);
        self.is_sealed = false;
        node
    }

    /// The node that the current flow ends in, if effects may be added to it.
    #[inline]
    pub(super) fn writable_node(&self) -> Option<NodeId> {
        match self.current.ends {
            Ends::Node(node) if node.index() + 1 == self.parts.nodes.len() && !self.is_sealed => {
                Some(node)
            }
            _ => None,
        }
    }

    /// Makes sure that the current flow ends in a node to which effects may be added.
    #[inline]
    pub(super) fn open_node(&mut self) {
        if self.writable_node().is_none() {
            self.add_node(NodeRole::Inner);
        }
    }

    /// Labels the current flow with `exit`, leading it through one node if it has several ends.
    pub(super) fn label_current(&mut self, exit: ConstructorId) {
        let (result, fresh) = (Some((exit, self.scope.construct)), self.pools.labels.len() as u32);
        match self.current.ends {
            Ends::Edges { first, last } if first == last => {
                let edge = &mut self.parts.edges[first as usize];
                if edge.is_plain() {
                    edge.label = fresh;
                    self.pools.labels.push(EdgeLabel::default());
                }
                self.pools.labels[edge.label as usize].result = result;
            }
            _ => {
                self.is_sealed = false;
                let fork = self.fork();
                self.branch(fork, Some(exit));
            }
        }
        (self.current.raised, self.current.is_bare) = (Some(exit), false);
    }

    /// Notes on the edges of `flow`, which an exit has labelled, that it leaves the function.
    pub(super) fn label_uncaught(&mut self, flow: &Flow) {
        let Ends::Edges { first, last } = flow.ends else { return };
        let edges = &self.parts.edges;
        let next = |&edge: &usize| (edge != last as usize).then(|| edges[edge].to.index() - LOOSE);
        for edge in std::iter::successors(Some(first as usize), next) {
            if let Some(label) = self.pools.labels.get_mut(edges[edge].label as usize) {
                label.is_uncaught = true;
            }
        }
    }

    #[inline]
    pub(super) fn joined(&mut self, left: Flow, right: Flow) -> Flow {
        let raised = left.raised.filter(|_| left.raised == right.raised);
        let is_bare = left.is_bare && right.is_bare;
        match (left.ends, right.ends) {
            (Ends::None, _) => right,
            (_, Ends::None) => left,
            (left, right) => {
                let ((first, middle), (next, last)) =
                    (self.loose_edges(left), self.loose_edges(right));
                self.parts.edges[middle as usize].to = NodeId::new(LOOSE + next as usize);
                Flow { ends: Ends::Edges { first, last }, raised, is_bare }
            }
        }
    }

    /// The first and last edge of `ends`, which must not be `None`.
    fn loose_edges(&mut self, ends: Ends) -> (u32, u32) {
        match ends {
            Ends::Edges { first, last } => (first, last),
            Ends::Node(node) | Ends::Fork(node) => {
                let edge = self.add_edge(node, NodeId::new(LOOSE));
                (edge, edge)
            }
            Ends::None => unreachable!("an empty flow is joined without its edges"),
        }
    }

    fn resume_edge(&mut self, from: NodeId, label: Option<EdgeLabel>) {
        let edge = self.add_edge(from, NodeId::new(LOOSE));
        if let Some(label) = label {
            self.parts.edges[edge as usize].label = self.pools.labels.len() as u32;
            self.pools.labels.push(label);
        }
        self.resume(Flow::at(Ends::Edges { first: edge, last: edge }));
    }

    #[inline]
    fn add_edge(&mut self, from: NodeId, to: NodeId) -> u32 {
        self.parts.edges.push(RawEdge { from, to, label: RawEdge::PLAIN });
        self.parts.edges.len() as u32 - 1
    }

    #[inline]
    fn connect(&mut self, flow: Flow, to: NodeId) {
        match flow.ends {
            Ends::None => {}
            Ends::Node(from) | Ends::Fork(from) => {
                self.add_edge(from, to);
            }
            Ends::Edges { first: mut edge, last } => loop {
                let link = std::mem::replace(&mut self.parts.edges[edge as usize].to, to);
                if edge == last {
                    break;
                }
                edge = (link.index() - LOOSE) as u32;
            },
        }
    }
}
