//! Removes the inner nodes that stand for nothing. The builder leaves them where it kept a place
//! for jumps that never came.

use super::blocks::Runs;
use super::draft::{Draft, RawEdge};
use super::{NodeId, NodeRole};

impl Draft {
    /// Like [`take`](Self::take), but leaves out the inner nodes with no content, and those that
    /// merely go on from the node before. That gives `exit` a new id.
    pub fn take_without_idle_nodes(&mut self, exit: &mut NodeId) -> Draft {
        *exit = self.bypass_empty_nodes(*exit);
        let Some(runs) = self.continuations(*exit) else { return self.take() };
        let merged = |node| NodeId::new(runs.run_of(node));
        let mut lean = Draft::with_room_of(self);
        for run in 0..runs.count() {
            let first = self.nodes[runs.first(run).index()];
            lean.add_node(first.role, first.construct);
            runs.nodes(run).iter().for_each(|&member| lean.append_contents(self, member));
        }
        let leaving =
            self.edges.iter().filter(|edge| edge.from == runs.last(runs.run_of(edge.from)));
        lean.edges.extend(leaving.map(|&edge| RawEdge {
            from: merged(edge.from),
            to: merged(edge.to),
            ..edge
        }));
        *exit = merged(*exit);
        self.clear();
        lean
    }

    /// By node: the target of its one edge, if it has just one and that is plain.
    fn plain_successors(&self) -> Vec<Option<NodeId>> {
        let mut successors = vec![None; self.nodes.len()];
        let mut has_edge = vec![false; self.nodes.len()];
        for edge in &self.edges {
            let is_first = !std::mem::replace(&mut has_edge[edge.from.index()], true);
            successors[edge.from.index()] = (is_first && edge.is_plain()).then_some(edge.to);
        }
        successors
    }

    fn bypass_empty_nodes(&mut self, exit: NodeId) -> NodeId {
        let successors = self.plain_successors();
        let bypass = |node: NodeId| {
            successors[node.index()].filter(|_| {
                self.nodes[node.index()].role == NodeRole::Inner
                    && self.effect_range(node).is_empty()
                    && self.entered_range(node).is_empty()
            })
        };
        // The node that stands in for each. One node of a cycle of empty nodes stands for itself.
        let mut stand_in: Vec<Option<NodeId>> = vec![None; self.nodes.len()];
        let mut chain = Vec::new();
        for mut node in (0..self.nodes.len()).map(NodeId::new) {
            let end = loop {
                if let Some(end) = stand_in[node.index()] {
                    break end;
                }
                stand_in[node.index()] = Some(node);
                chain.push(node);
                node = bypass(node).unwrap_or(node);
            };
            chain.drain(..).for_each(|member| stand_in[member.index()] = Some(end));
        }
        let stand_in = |node: NodeId| stand_in[node.index()].unwrap_or(node);

        let mut new_ids = Vec::with_capacity(self.nodes.len());
        let mut kept = 0;
        self.nodes.retain(|_| {
            let node = NodeId::new(new_ids.len());
            new_ids.push(NodeId::new(kept));
            kept += usize::from(stand_in(node) == node);
            stand_in(node) == node
        });
        self.edges.retain_mut(|edge| {
            let stays = stand_in(edge.from) == edge.from;
            (edge.from, edge.to) = (new_ids[edge.from.index()], new_ids[stand_in(edge.to).index()]);
            stays
        });
        new_ids[exit.index()]
    }

    /// The runs of nodes that can be one, unless there are none.
    fn continuations(&self, exit: NodeId) -> Option<Runs> {
        let mut ways_in = vec![0u32; self.nodes.len()];
        self.edges.iter().for_each(|edge| ways_in[edge.to.index()] += 1);
        let mut next = self.plain_successors();
        for (node, next) in self.nodes.iter().zip(&mut next) {
            *next = next.filter(|&to| {
                let other = &self.nodes[to.index()];
                (ways_in[to.index()] == 1 && to != exit && other.role == NodeRole::Inner)
                    && (node.role == NodeRole::Exit || node.construct == other.construct)
            });
        }
        next.iter().any(Option::is_some).then(|| Runs::along(&next))
    }
}
