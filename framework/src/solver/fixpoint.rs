//! The iteration to a fixed point.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Analysis, Solution};
use crate::cfg::Cfg;
use crate::cfg::order::{Schedule, Way};
use crate::lattice::Lattice;
use crate::{Diagnostic, limits};

/// Solves `analysis` on `cfg`. It fails only if the states at some loop never stop changing.
pub fn solve<'a, A: Analysis>(
    cfg: &'a Cfg<'a>,
    analysis: A,
) -> Result<Solution<'a, A>, Diagnostic> {
    solve_from(cfg, analysis, A::boundary)
}

/// Like [`solve`], with another state at the boundary.
pub(super) fn solve_from<'a, A: Analysis>(
    cfg: &'a Cfg<'a>,
    analysis: A,
    boundary: impl Fn(&A) -> A::State,
) -> Result<Solution<'a, A>, Diagnostic> {
    let Schedule { graph, order } = cfg.schedule(A::DIRECTION);
    let mut solution = Solution { cfg, analysis, starts: vec![None; graph.count()] };
    let mut arriving: Vec<Option<A::State>> = vec![None; graph.way_count()];
    let mut rounds = vec![0; graph.count()];

    let mut queued = order.roots.clone();
    let mut queue: BinaryHeap<_> = queued
        .ones()
        .map(|root| Reverse((order.component[root], 0, order.rank[root], root as u32)))
        .collect();
    while let Some(Reverse((component, sweep, _, block))) = queue.pop() {
        let block = block as usize;
        queued.remove(block);
        let ways_in = graph.predecessors(block);
        let closes_loop = |way: &Way| order.closes_loop(way.block(), block);

        // Only a loop head accumulates and compares. Any other state is simply made anew, which
        // keeps it sharing structure with its neighbours.
        let start = &mut solution.starts[block];
        if order.roots.contains(block) || ways_in.iter().any(closes_loop) {
            let mut changed = false;
            if order.roots.contains(block) && rounds[block] == 0 {
                changed = start.join(&Some(boundary(&solution.analysis)));
            }
            for way in ways_in {
                let state = arriving[way.slot()].take();
                changed |= if closes_loop(way) { start.widen(&state) } else { start.join(&state) };
            }
            if !changed {
                continue;
            }
            rounds[block] += 1;
            if rounds[block] == limits::ROUNDS_BEFORE_TOP {
                start.join(&solution.analysis.top());
            } else if rounds[block] > limits::ROUNDS {
                return Err(does_not_converge::<A>(cfg, block));
            }
        } else if let [way] = ways_in {
            *start = arriving[way.slot()].take();
        } else {
            *start = None;
            for way in ways_in {
                start.join(&arriving[way.slot()]);
            }
        }

        let Some(mut state) = start.clone() else { continue };
        let end = solution.run_block(block, &mut state, |_, _| {});
        let ways_out = graph.successors(block);
        for (way, mut state) in ways_out.iter().zip(std::iter::repeat_n(state, ways_out.len())) {
            let next = way.block();
            let edge = cfg.edge(way.edge);
            if end.allows(edge) && solution.analysis.edge(&mut state, edge) {
                arriving[way.slot()] = Some(state);
                if !queued.put(next) {
                    let is_inside = order.component[next] == component;
                    let sweep = if is_inside {
                        sweep + u32::from(order.closes_loop(block, next))
                    } else {
                        0
                    };
                    queue.push(Reverse((
                        order.component[next],
                        sweep,
                        order.rank[next],
                        next as u32,
                    )));
                }
            }
        }
    }
    Ok(solution)
}

fn does_not_converge<A: Analysis>(cfg: &Cfg, block: usize) -> Diagnostic {
    let message = format!("the pass `{}` does not converge", A::NAME);
    let span = cfg.span(cfg.blocks().runs.first(block));
    Diagnostic::at(span, message)
        .with_label(span, format!("its state here still changes after {} rounds", limits::ROUNDS))
        .with_help("a lattice with endless chains needs `widen`, and `join` must say truly whether it changed")
}
