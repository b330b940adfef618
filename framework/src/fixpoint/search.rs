//! The iteration to a fixed point.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::solution::{Progress, run_block};
use super::{Analysis, Point, Solution};
use crate::cfg::Cfg;
use crate::cfg::schedule::{Schedule, Turn, Way};
use crate::lattice::Lattice;
use crate::{Diagnostic, limits};

/// Solves `analysis` on `cfg`. It fails only if the states at some loop never stop changing.
pub fn solve<'a, A: Analysis>(
    cfg: &'a Cfg<'a>,
    analysis: A,
) -> Result<Solution<'a, A>, Diagnostic> {
    solve_from(cfg, analysis, A::boundary)
}

/// Solves `analysis` and shows `visit` the states as they are found. That spares keeping them,
/// as [`solve`] does, and going over the graph again with [`Solution::replay`].
///
/// A point in a loop is shown once in each round, with a state that grows to the final one. So this
/// suits a `visit` that joins what it sees, such as one that asks whether a variable is ever live.
pub fn watch<'a, A: Analysis>(
    cfg: &'a Cfg<'a>,
    analysis: &A,
    visit: impl FnMut(Point<'a>, &A::State),
) -> Result<(), Diagnostic> {
    Search::new(cfg, analysis, false).run(&|| analysis.boundary(), visit).map(drop)
}

/// Like [`solve`], with another state at the boundary.
pub(crate) fn solve_from<'a, A: Analysis>(
    cfg: &'a Cfg<'a>,
    analysis: A,
    boundary: impl Fn(&A) -> A::State,
) -> Result<Solution<'a, A>, Diagnostic> {
    let starts = Search::new(cfg, &analysis, true).run(&|| boundary(&analysis), ignore)?;
    Ok(Solution { cfg, analysis, starts })
}

/// Solves `analysis` from `boundary`, only for what its transfer functions note on the way.
pub(crate) fn settle<'a, A: Analysis>(
    cfg: &'a Cfg<'a>,
    analysis: &A,
    boundary: &A::State,
) -> Result<(), Diagnostic> {
    Search::new(cfg, analysis, false).run(&|| boundary.clone(), ignore).map(drop)
}

fn ignore<S>(_: Point, _: &S) {}

struct Search<'s, 'a, A: Analysis> {
    cfg: &'a Cfg<'a>,
    schedule: &'a Schedule,
    analysis: &'s A,
    /// If not, a state moves on from its block, and can often be changed in place.
    keeps_states: bool,
    /// By block.
    starts: Vec<Option<A::State>>,
    /// By slot: the latest state on that edge.
    arriving: Vec<Option<A::State>>,
    /// By turn.
    marks: Vec<Mark>,
    /// The turns that are due. Those that an edge has led back to wait for the next sweep.
    this_sweep: BinaryHeap<Reverse<u32>>,
    next_sweep: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    is_due: bool,
    /// How often the state of this loop head has changed.
    rounds: u16,
}

impl<'s, 'a, A: Analysis> Search<'s, 'a, A> {
    fn new(cfg: &'a Cfg<'a>, analysis: &'s A, keeps_states: bool) -> Self {
        let schedule = cfg.schedule(A::DIRECTION);
        let none = |count| (0..count).map(|_| None).collect();
        let mark = |turn: &Turn| Mark { is_due: turn.is_root, rounds: 0 };
        let roots = (0..).zip(schedule.turns()).filter(|turn| turn.1.is_root);
        Search {
            cfg,
            schedule,
            analysis,
            keeps_states,
            starts: none(cfg.blocks().runs.count()),
            arriving: none(schedule.closes_loop.len()),
            marks: schedule.turns().iter().map(mark).collect(),
            this_sweep: roots.map(|turn| Reverse(turn.0)).collect(),
            next_sweep: Vec::new(),
        }
    }

    /// Sweeps each component until nothing in it is due, and gives the states that it has kept.
    fn run(
        mut self,
        boundary: &dyn Fn() -> A::State,
        mut visit: impl FnMut(Point<'a>, &A::State),
    ) -> Result<Vec<Option<A::State>>, Diagnostic> {
        while let Some(Reverse(turn)) = self.this_sweep.pop() {
            let current = &self.schedule.turns()[turn as usize];
            self.marks[turn as usize].is_due = false;
            if let Some(state) = self.start(turn as usize, current, boundary)? {
                self.cross(turn, current, state, &mut visit);
            }
            if !self.next_sweep.is_empty()
                && self.this_sweep.peek().is_none_or(|next| next.0 >= current.component_end)
            {
                self.next_sweep.drain(..).for_each(|turn| self.this_sweep.push(Reverse(turn)));
            }
        }
        Ok(self.starts)
    }

    /// The state with which the block of `turn` starts, unless that brings nothing new.
    ///
    /// Only a loop head accumulates and compares. Any other state is simply made anew, which keeps
    /// it sharing structure with its neighbours.
    #[inline]
    fn start(
        &mut self,
        turn: usize,
        current: &Turn,
        boundary: &dyn Fn() -> A::State,
    ) -> Result<Option<A::State>, Diagnostic> {
        let (start, slots) = (&mut self.starts[current.block as usize], self.schedule.slots(turn));
        if current.is_head {
            let rounds = &mut self.marks[turn].rounds;
            let mut changed = current.is_root && *rounds == 0;
            if changed {
                *start = Some(boundary());
            }
            for slot in slots {
                let state = &mut self.arriving[slot];
                changed |= match self.schedule.closes_loop[slot] {
                    true => start.widen(state),
                    false => start.join(state),
                };
                *state = None;
            }
            if !changed {
                return Ok(None);
            }
            *rounds += 1;
            if u32::from(*rounds) == limits::ROUNDS_BEFORE_TOP {
                start.join(&self.analysis.top());
            } else if u32::from(*rounds) > limits::ROUNDS {
                return Err(does_not_converge::<A>(self.cfg, current.block as usize));
            }
        } else if !slots.is_empty() {
            if current.is_in_loop {
                *start = None;
            }
            self.arriving[slots].iter().for_each(|state| _ = start.join(state));
        }
        let is_kept = self.keeps_states || (current.is_head && current.is_in_loop);
        Ok(if is_kept { start.clone() } else { start.take() })
    }

    /// Carries `state` through the block of `turn`, and along each way out of it.
    #[inline]
    fn cross(
        &mut self,
        turn: u32,
        current: &Turn,
        mut state: A::State,
        visit: &mut impl FnMut(Point<'a>, &A::State),
    ) {
        let end = run_block(self.cfg, self.analysis, current.block as usize, &mut state, visit);
        let Some((last, others)) = self.schedule.ways_out(turn as usize).split_last() else {
            return;
        };
        for way in others {
            self.follow(turn, way, end, state.clone(), visit);
        }
        self.follow(turn, last, end, state, visit);
    }

    #[inline(always)]
    fn follow(
        &mut self,
        from: u32,
        way: &Way,
        end: Progress,
        mut state: A::State,
        visit: &mut impl FnMut(Point<'a>, &A::State),
    ) {
        let edge = self.cfg.edge(way.edge);
        if !end.allows(edge) || !self.analysis.edge(&mut state, edge) {
            return;
        }
        visit(Point::Edge(edge), &state);
        let next = &self.schedule.turns()[way.turn as usize];
        match (way.slot(), &mut self.starts[next.block as usize]) {
            (Some(slot), _) => self.arriving[slot] = Some(state),
            (None, Some(start)) if next.is_join => _ = start.join(&state),
            (None, start) => *start = Some(state),
        }
        if !std::mem::replace(&mut self.marks[way.turn as usize].is_due, true) {
            match way.turn > from {
                true => self.this_sweep.push(Reverse(way.turn)),
                false => self.next_sweep.push(way.turn),
            }
        }
    }
}

fn does_not_converge<A: Analysis>(cfg: &Cfg, block: usize) -> Diagnostic {
    let message = format!("the pass `{}` does not converge", A::NAME);
    let span = cfg.span(cfg.blocks().runs.first(block));
    Diagnostic::at(span, message)
        .with_label(span, format!("its state here still changes after {} rounds", limits::ROUNDS))
        .with_help("a lattice with endless chains needs `widen`, and `join` must say truly whether it changed")
}
