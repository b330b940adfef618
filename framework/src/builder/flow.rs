//! Flows, and the ways they branch, join and loop.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Builder, Value};
use crate::Constant;
use crate::cfg::draft::RawEdge;
use crate::cfg::{Guard, NodeId, NodeRole};
use crate::signature::ConstructorId;

/// The target of an edge that has none yet.
pub(super) const LOOSE: NodeId = NodeId::new(u32::MAX as usize);

#[derive(Clone, Copy, Debug, Default)]
enum Ends {
    #[default]
    None,
    /// The end of a node that has no edges out yet.
    Node(NodeId),
    /// A linked list of loose edges, so that two flows join in constant time.
    Edges { first: u32, last: u32 },
}

/// The loose ends of some paths. The default has none.
#[derive(Debug, Default)]
pub struct Flow {
    ends: Ends,
    /// The exit that every end is labelled with already.
    pub(super) raised: Option<ConstructorId>,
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
    places: FxHashMap<K, Place>,
    waiting: VecDeque<K>,
}

#[derive(Debug)]
enum Place {
    Waiting(Flow),
    Built(Anchor),
}

impl<K> Default for Agenda<K> {
    fn default() -> Self {
        Agenda { places: FxHashMap::default(), waiting: VecDeque::new() }
    }
}

impl<K> Agenda<K> {
    /// Whether some instance has yet to be built.
    pub fn has_work(&self) -> bool {
        !self.waiting.is_empty()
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
    pub fn resume(&mut self, parked: Flow) {
        let current = self.take();
        self.current = self.joined(parked, current);
    }

    /// Ends the current flow in a node for branches to leave.
    pub fn fork(&mut self) -> Fork {
        if self.is_reachable() && (self.is_sealed || !matches!(self.current.ends, Ends::Node(_))) {
            self.add_node(NodeRole::Inner);
        }
        match self.take().ends {
            Ends::Node(node) => Fork(Some(node)),
            _ => Fork(None),
        }
    }

    /// Continues with the branch of `fork` on which `value` is `expected`.
    pub fn when(&mut self, fork: Fork, value: Value, expected: impl Into<Constant>) {
        if let Fork(Some(from)) = fork {
            let guard = Guard {
                value: self.operand(value),
                expected: expected.into(),
                written: value.written,
            };
            self.pools.guards.push(guard);
            let guard = Some(self.pools.guards.len() as u32 - 1);
            self.resume_edge(RawEdge { guard, ..RawEdge::plain(from, LOOSE) });
        }
    }

    /// Continues with a branch of `fork` that the result `result` takes, or with a plain one.
    pub fn branch(&mut self, fork: Fork, result: Option<ConstructorId>) {
        if let Fork(Some(from)) = fork {
            let result = result.map(|result| (result, self.scope.construct));
            self.resume_edge(RawEdge { result, ..RawEdge::plain(from, LOOSE) });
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
        let place = agenda.places.entry(key).or_insert_with(|| {
            agenda.waiting.push_back(key);
            Place::Waiting(Flow::default())
        });
        match place {
            Place::Waiting(flow) => self.park(flow),
            Place::Built(anchor) => self.jump(*anchor),
        }
    }

    /// Continues at the next instance of `agenda` that has yet to be built.
    pub fn next<K: Copy + Eq + Hash>(&mut self, agenda: &mut Agenda<K>) -> Option<K> {
        let key = agenda.waiting.pop_front()?;
        if let Some(Place::Waiting(flow)) = agenda.places.remove(&key) {
            self.resume(flow);
            agenda.places.insert(key, Place::Built(self.anchor()));
        }
        Some(key)
    }

    /// Leads the current flow into a new node, and continues from there.
    #[inline]
    pub(super) fn add_node(&mut self, role: NodeRole) -> NodeId {
        let node = self.parts.add_node(role, self.scope.owner);
        let flow =
            std::mem::replace(&mut self.current, Flow { ends: Ends::Node(node), raised: None });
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
        match self.current.ends {
            Ends::Edges { first, last } if first == last => {
                self.parts.edges[first as usize].result = Some((exit, self.scope.construct))
            }
            _ => {
                self.is_sealed = false;
                let fork = self.fork();
                self.branch(fork, Some(exit));
            }
        }
        self.current.raised = Some(exit);
    }

    pub(super) fn joined(&mut self, left: Flow, right: Flow) -> Flow {
        let raised = left.raised.filter(|_| left.raised == right.raised);
        match (left.ends, right.ends) {
            (Ends::None, _) => right,
            (_, Ends::None) => left,
            (left, right) => {
                let ((first, middle), (next, last)) =
                    (self.loose_edges(left), self.loose_edges(right));
                self.links[middle as usize] = next;
                Flow { ends: Ends::Edges { first, last }, raised }
            }
        }
    }

    /// The first and last edge of `ends`, which must not be `None`.
    fn loose_edges(&mut self, ends: Ends) -> (u32, u32) {
        match ends {
            Ends::Edges { first, last } => (first, last),
            Ends::Node(node) => {
                let edge = self.add_edge(RawEdge::plain(node, LOOSE));
                (edge, edge)
            }
            Ends::None => unreachable!("an empty flow is joined without its edges"),
        }
    }

    fn resume_edge(&mut self, edge: RawEdge) {
        let edge = self.add_edge(edge);
        self.resume(Flow { ends: Ends::Edges { first: edge, last: edge }, raised: None });
    }

    #[inline]
    fn add_edge(&mut self, edge: RawEdge) -> u32 {
        self.parts.edges.push(edge);
        self.links.push(0);
        self.parts.edges.len() as u32 - 1
    }

    #[inline]
    fn connect(&mut self, flow: Flow, to: NodeId) {
        match flow.ends {
            Ends::None => {}
            Ends::Node(from) => {
                self.add_edge(RawEdge::plain(from, to));
            }
            Ends::Edges { first: mut edge, last } => loop {
                self.parts.edges[edge as usize].to = to;
                if edge == last {
                    break;
                }
                edge = self.links[edge as usize];
            },
        }
    }
}
