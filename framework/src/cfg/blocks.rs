//! Straight runs of nodes. The solver keeps a state only where one starts.

use fixedbitset::FixedBitSet;

use super::effect::EffectKind;
use super::{Cfg, NodeId, Operand, Temp, slice_of};

/// A partition of the nodes into runs. The entry starts run 0, and the exit stands alone.
pub(crate) struct Runs {
    nodes: Vec<NodeId>,
    firsts: Vec<u32>,
    run_of: Vec<u32>,
}

impl Runs {
    /// The longest runs that cross only the straight edges which `may_merge` accepts.
    pub fn of(cfg: &Cfg, may_merge: impl Fn(NodeId, NodeId) -> bool) -> Self {
        let next = |node| cfg.straight_successor(node).filter(|&next| may_merge(node, next));
        Self::along(&cfg.nodes().map(next).collect::<Vec<_>>())
    }

    /// The runs in which each node is followed by its entry of `next`.
    pub fn along(next: &[Option<NodeId>]) -> Self {
        const UNPLACED: u32 = u32::MAX;
        let mut follows = FixedBitSet::with_capacity(next.len());
        next.iter().flatten().for_each(|node| follows.insert(node.index()));

        let mut runs = Runs {
            nodes: Vec::with_capacity(next.len()),
            firsts: Vec::with_capacity(follows.count_zeroes(..) + 1),
            run_of: vec![UNPLACED; next.len()],
        };
        runs.firsts.push(0);
        // The second pass finds cycles that nothing leads into.
        for first in follows.zeroes().chain(follows.ones()) {
            if runs.nodes.len() == next.len() {
                break;
            }
            let mut current = Some(NodeId::new(first));
            let start = runs.nodes.len();
            while let Some(node) = current.filter(|node| runs.run_of[node.index()] == UNPLACED) {
                runs.run_of[node.index()] = runs.count() as u32;
                runs.nodes.push(node);
                current = next[node.index()];
            }
            if runs.nodes.len() > start {
                runs.firsts.push(runs.nodes.len() as u32);
            }
        }
        runs
    }

    pub fn count(&self) -> usize {
        self.firsts.len() - 1
    }

    #[inline]
    pub fn nodes(&self, run: usize) -> &[NodeId] {
        &self.nodes[slice_of(&self.firsts, run)]
    }

    #[inline]
    pub fn first(&self, run: usize) -> NodeId {
        self.nodes[self.firsts[run] as usize]
    }

    #[inline]
    pub fn last(&self, run: usize) -> NodeId {
        self.nodes[self.firsts[run + 1] as usize - 1]
    }

    #[inline]
    pub fn run_of(&self, node: NodeId) -> usize {
        self.run_of[node.index()] as usize
    }
}

/// The basic blocks of a graph, and the temporaries that outlive one.
pub(crate) struct Blocks {
    pub runs: Runs,
    lasting: FixedBitSet,
}

impl Blocks {
    pub fn of(cfg: &Cfg) -> Self {
        let runs = Runs::of(cfg, |_, _| true);
        let mut lasting = FixedBitSet::with_capacity(cfg.pools.temps);
        let mut set_in = vec![u32::MAX; cfg.pools.temps];
        // By the result of each read of a field: its object, which is the receiver if that is called.
        let mut objects: Vec<Option<&Operand>> = vec![None; cfg.pools.temps];
        for block in 0..runs.count() {
            let mut note_use = |operand: &Operand, set_in: &[u32]| match operand {
                Operand::Temp(temp) if set_in[temp.index()] != block as u32 => {
                    lasting.insert(temp.index())
                }
                _ => {}
            };
            for &node in runs.nodes(block) {
                for effect in &cfg.parts.effects[cfg.parts.effect_range(node)] {
                    effect
                        .operands(&cfg.pools.operands)
                        .iter()
                        .for_each(|operand| note_use(operand, &set_in));
                    match (effect.kind, effect.operands(&cfg.pools.operands), effect.result()) {
                        (EffectKind::Heap, [object, _], Some(result)) => {
                            objects[result.index()] = Some(object)
                        }
                        (EffectKind::Call, [Operand::Temp(callee), ..], _) => objects
                            [callee.index()]
                        .into_iter()
                        .for_each(|object| note_use(object, &set_in)),
                        _ => {}
                    }
                    if let Some(result) = effect.result() {
                        set_in[result.index()] = block as u32;
                    }
                }
            }
            for guard in cfg.outgoing(runs.last(block)).filter_map(|edge| edge.guard) {
                note_use(&guard.value, &set_in);
            }
        }
        if let Operand::Temp(result) = cfg.result() {
            lasting.insert(result.index());
        }
        Blocks { runs, lasting }
    }

    /// Whether some block uses `temp` without having set it.
    #[inline]
    pub fn is_lasting(&self, temp: Temp) -> bool {
        self.lasting.contains(temp.index())
    }
}

impl Cfg<'_> {
    /// The node that always follows `node` and follows nothing else. It is never the exit.
    #[inline]
    pub(crate) fn straight_successor(&self, node: NodeId) -> Option<NodeId> {
        let [edge] = &self.parts.edges[slice_of(&self.first_outgoing, node.index())] else {
            return None;
        };
        let is_only_way_in = slice_of(&self.first_incoming, edge.to.index()).len() == 1;
        (edge.is_plain() && is_only_way_in && edge.to != self.exit).then_some(edge.to)
    }
}
