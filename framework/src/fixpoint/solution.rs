//! A solved analysis. States are stored where blocks start, and the rest are replayed.

use super::{Analysis, Direction};
use crate::cfg::{Action, Cfg, Edge, Effect, NodeId};
use crate::signature::ConstructorKind;
use crate::tree::SyntaxId;

/// The states of an analysis at every point that its facts reach.
pub struct Solution<'a, A: Analysis> {
    pub(crate) cfg: &'a Cfg<'a>,
    pub(super) analysis: A,
    /// By block: the state where the analysis comes in.
    pub(super) starts: Vec<Option<A::State>>,
}

/// A place at which [`Solution::replay`] shows the state.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Point<'a> {
    /// The start of a node, before its effects in the order of the program.
    Node(NodeId),
    /// An effect, with the state that it is about to be applied to. Going backward, that is the
    /// state after it in the order of the program.
    Effect(Effect<'a>),
    /// An edge between blocks that can be taken, with the state that it carries.
    Edge(Edge<'a>),
}

/// How far the analysis has got in a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Normal,
    /// An effect of this construct has not ended in the normal way, and nothing has happened since.
    Abrupt(SyntaxId),
    Stopped,
}

impl Progress {
    /// Whether the block can be left by `edge`.
    #[inline]
    pub fn allows(self, edge: Edge) -> bool {
        let is_exit = || edge.result.is_some_and(|result| result.kind == ConstructorKind::Exit);
        match self {
            Progress::Normal => true,
            Progress::Abrupt(construct) => edge.origin == Some(construct) && is_exit(),
            Progress::Stopped => false,
        }
    }

    /// Carries `state` forward across `effect`, if that is reached.
    #[inline(always)]
    fn cross<A: Analysis>(&mut self, analysis: &A, state: &mut A::State, effect: Effect) {
        match self {
            Progress::Normal => {
                analysis.effect(state, effect);
                if !analysis.goes_on(state, effect) {
                    *self = Progress::Abrupt(effect.origin);
                }
            }
            // What an exit carries is copied before its edge.
            Progress::Abrupt(_) if matches!(effect.action, Action::Copy { .. }) => {
                analysis.effect(state, effect)
            }
            _ => *self = Progress::Stopped,
        }
    }
}

impl<'a, A: Analysis> Solution<'a, A> {
    /// The graph that was solved.
    pub fn cfg(&self) -> &'a Cfg<'a> {
        self.cfg
    }

    /// Whether the analysis gets to the basic block of `node`.
    pub fn reaches(&self, node: NodeId) -> bool {
        self.starts[self.cfg.blocks().runs.run_of(node)].is_some()
    }

    /// Shows the state at each effect that the analysis gets to. See [`Point::Effect`].
    pub fn for_each_effect(&self, mut visit: impl FnMut(Effect<'a>, &A::State)) {
        for (block, mut state) in self.reached_blocks() {
            self.replay_block(block, &mut state, &mut |point, state| {
                if let Point::Effect(effect) = point {
                    visit(effect, state);
                }
            });
        }
    }

    /// Shows the state at every point that the analysis gets to, in one pass.
    pub fn replay(&self, mut visit: impl FnMut(Point<'a>, &A::State)) {
        let runs = &self.cfg.blocks().runs;
        for (block, mut state) in self.reached_blocks() {
            let end = self.replay_block(block, &mut state, &mut visit);
            let mut cross = |edge: Edge<'a>| {
                let mut state = state.clone();
                if end.allows(edge) && self.analysis.edge(&mut state, edge) {
                    visit(Point::Edge(edge), &state);
                }
            };
            match A::DIRECTION {
                Direction::Forward => self.cfg.outgoing(runs.last(block)).for_each(&mut cross),
                Direction::Backward => self.cfg.incoming(runs.first(block)).for_each(&mut cross),
            }
        }
    }

    /// A cursor for the state at any node.
    pub fn cursor(&self) -> Cursor<'_, 'a, A> {
        Cursor { solution: self, place: None }
    }

    /// It takes any `visit` as one type, so that each analysis has one copy of it.
    fn replay_block(
        &self,
        block: usize,
        state: &mut A::State,
        mut visit: &mut dyn FnMut(Point<'a>, &A::State),
    ) -> Progress {
        run_block(self.cfg, &self.analysis, block, state, &mut visit)
    }

    fn reached_blocks(&self) -> impl Iterator<Item = (usize, A::State)> {
        self.starts.iter().enumerate().filter_map(|(block, start)| Some((block, start.clone()?)))
    }
}

/// Carries `state` through `block`, and shows it to `visit` at each node and effect.
#[inline]
pub(super) fn run_block<'a, A: Analysis>(
    cfg: &'a Cfg<'a>,
    analysis: &A,
    block: usize,
    state: &mut A::State,
    visit: &mut impl FnMut(Point<'a>, &A::State),
) -> Progress {
    let (nodes, mut progress) = (cfg.blocks().runs.nodes(block), Progress::Normal);
    match A::DIRECTION {
        Direction::Forward => {
            for &node in nodes {
                if progress == Progress::Normal {
                    visit(Point::Node(node), state);
                }
                for effect in cfg.effects(node) {
                    if progress == Progress::Normal {
                        visit(Point::Effect(effect), state);
                    }
                    progress.cross(analysis, state, effect);
                }
            }
        }
        Direction::Backward => {
            for &node in nodes.iter().rev() {
                for effect in cfg.effects(node).rev() {
                    visit(Point::Effect(effect), state);
                    analysis.effect(state, effect);
                }
                visit(Point::Node(node), state);
            }
        }
    }
    progress
}

/// Finds the state at any node. "Before" and "after" follow the program, whichever way the
/// analysis goes. Seeking is cheapest in the direction of the analysis.
pub struct Cursor<'s, 'a, A: Analysis> {
    solution: &'s Solution<'a, A>,
    /// The block, how many of its nodes have been crossed, and the state there.
    place: Option<(usize, usize, A::State, Progress)>,
}

impl<A: Analysis> Cursor<'_, '_, A> {
    /// The state before the effects of `node`, if the analysis gets there.
    pub fn before(&mut self, node: NodeId) -> Option<&A::State> {
        self.seek(node, A::DIRECTION == Direction::Backward)
    }

    /// The state after the effects of `node`, if the analysis gets there.
    pub fn after(&mut self, node: NodeId) -> Option<&A::State> {
        self.seek(node, A::DIRECTION == Direction::Forward)
    }

    fn seek(&mut self, node: NodeId, cross_it: bool) -> Option<&A::State> {
        let Solution { cfg, analysis, starts } = self.solution;
        let block = cfg.blocks().runs.run_of(node);
        let nodes = cfg.blocks().runs.nodes(block);
        let nth = |index: usize| match A::DIRECTION {
            Direction::Forward => nodes[index],
            Direction::Backward => nodes[nodes.len() - 1 - index],
        };
        let resume =
            self.place.as_ref().filter(|place| place.0 == block).map_or(0, |place| place.1);
        let index = (resume.saturating_sub(1)..nodes.len())
            .chain(0..resume)
            .find(|&index| nth(index) == node)?;
        let target = index + usize::from(cross_it);
        if !self.place.as_ref().is_some_and(|place| place.0 == block && place.1 <= target) {
            self.place = Some((block, 0, starts[block].clone()?, Progress::Normal));
        }
        let (_, crossed, state, progress) = self.place.as_mut()?;
        for index in std::mem::replace(crossed, target)..target {
            let effects = cfg.effects(nth(index));
            match A::DIRECTION {
                Direction::Forward => {
                    effects.for_each(|effect| progress.cross(analysis, state, effect))
                }
                Direction::Backward => {
                    effects.rev().for_each(|effect| analysis.effect(state, effect))
                }
            }
        }
        (*progress == Progress::Normal).then_some(state)
    }
}
