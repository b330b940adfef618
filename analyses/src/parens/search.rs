//! Searches the paths of a graph for one whose prints are not balanced.

use std::collections::VecDeque;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{Action, Cfg, Edge, EdgeId, Effect, EffectId, NodeId};
use semflow_framework::pass::Report;
use semflow_framework::solver::{Point, Solution};
use semflow_framework::{Constant, Diagnostic, Span};

use super::UNBALANCED;
use super::balance::{Balance, ENDLESSLY_MANY, Printing, sum};

/// Something on a path that is worth showing, and the index of the one before it.
struct Footprint<'a>(Span, Remark<'a>, Option<usize>);

enum Remark<'a> {
    Open(i64),
    Is(&'a Constant),
    LeavesBy(&'a str),
}

impl fmt::Display for Remark<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Remark::Open(ENDLESSLY_MANY) => write!(f, "any number may be open after this"),
            Remark::Open(open) => write!(f, "{open} open after this"),
            Remark::Is(constant) => write!(f, "this is {constant}"),
            Remark::LeavesBy(result) => write!(f, "the path leaves by `{result}`"),
        }
    }
}

/// A breadth-first search over nodes and numbers of open parentheses.
pub(super) struct Search<'a> {
    cfg: &'a Cfg<'a>,
    prints: FxHashMap<EffectId, Balance>,
    impossible: FxHashSet<EdgeId>,
    trail: Vec<Footprint<'a>>,
}

impl<'a> Search<'a> {
    pub fn new(solution: &Solution<'a, Printing<'a>>) -> Self {
        let cfg = solution.cfg();
        let impossible =
            cfg.edges().filter(|edge| edge.guard.is_some()).map(|edge| edge.id).collect();
        let mut search =
            Search { cfg, prints: FxHashMap::default(), impossible, trail: Vec::new() };
        solution.replay(|point, (_, balances)| match point {
            Point::Effect(Effect { id, action: Action::Output(print), .. }) => {
                let texts = print.args.iter().map(|arg| balances.operand(arg));
                search.prints.insert(id, texts.fold(Balance::default(), Balance::then));
            }
            Point::Edge(edge) => {
                search.impossible.remove(&edge.id);
            }
            _ => {}
        });
        search
    }

    /// Whether some print may print one of several texts that differ in their parentheses.
    pub fn is_blurred(&self) -> bool {
        self.prints
            .values()
            .any(|print| print.least != print.most || print.dip < print.least.min(0))
    }

    pub fn run(mut self, report: &mut Report) {
        let (cfg, tree) = (self.cfg, self.cfg.program().tree());
        let mut reported = FxHashSet::default();
        let mut seen = vec![Seen::default(); cfg.nodes().len()];
        let mut waiting: VecDeque<(NodeId, i64, Option<usize>)> = [(cfg.entry(), 0, None)].into();
        while let Some((node, open, last)) = waiting.pop_front() {
            let mut paths: Vec<_> =
                seen[node.index()].admit(open).map(|open| (open, last)).into_iter().collect();
            for effect in cfg.effects(node) {
                let Some(&balance) =
                    self.prints.get(&effect.id).filter(|balance| **balance != Balance::default())
                else {
                    continue;
                };
                let span = tree.span(effect.origin);
                for &(_, last) in paths.iter().filter(|(open, _)| sum(*open, balance.dip) < 0) {
                    if reported.insert(span) {
                        report.finding(
                            UNBALANCED,
                            effect.origin,
                            self.explain(span, "a parenthesis is closed before it is opened", last),
                        );
                    }
                }
                paths.retain(|(open, _)| sum(*open, balance.dip) >= 0);
                // Of the numbers that are possible now, only the least and the greatest matter.
                let ends = [
                    paths.first().map(|path| (path, balance.least)),
                    paths.last().map(|path| (path, balance.most)),
                ];
                let mut ends: Vec<_> = ends
                    .into_iter()
                    .flatten()
                    .map(|(&(open, last), change)| (sum(open, change), last))
                    .collect();
                ends.dedup_by_key(|end| end.0);
                paths = ends
                    .into_iter()
                    .map(|(open, last)| (open, self.step(span, Remark::Open(open), last)))
                    .collect();
            }
            for (open, last) in paths {
                for edge in cfg.outgoing(node) {
                    if self.impossible.contains(&edge.id) {
                        continue;
                    }
                    let last = self.cross(edge, last);
                    let end = Span {
                        start: cfg.function().span.end.saturating_sub(1),
                        ..cfg.function().span
                    };
                    if edge.to == cfg.exit() && open != 0 && reported.insert(end) {
                        report.finding(
                            UNBALANCED,
                            cfg.function().code,
                            self.explain(end, "a parenthesis is left open", last),
                        );
                    }
                    waiting.push_back((edge.to, open, last));
                }
            }
        }
    }

    fn cross(&mut self, edge: Edge<'a>, last: Option<usize>) -> Option<usize> {
        let tree = self.cfg.program().tree();
        match (
            edge.guard.and_then(|guard| Some((guard.written?, &guard.expected))),
            edge.origin.zip(edge.result),
        ) {
            (Some((condition, expected)), _) => {
                self.step(tree.span(condition), Remark::Is(expected), last)
            }
            (_, Some((origin, result))) => {
                self.step(tree.span(origin), Remark::LeavesBy(&result.name), last)
            }
            _ => last,
        }
    }

    fn step(&mut self, span: Span, remark: Remark<'a>, last: Option<usize>) -> Option<usize> {
        self.trail.push(Footprint(span, remark, last));
        Some(self.trail.len() - 1)
    }

    /// A finding at `span`, labelled with the end of the path there.
    fn explain(&self, span: Span, problem: &str, last: Option<usize>) -> Diagnostic {
        let footprints = std::iter::successors(last.map(|last| &self.trail[last]), |footprint| {
            Some(&self.trail[footprint.2?])
        });
        let path: Vec<_> = footprints.take(20).collect();
        let finding = Diagnostic::at(
            span,
            format!("on some path through `{}`, {problem}", self.cfg.function().name),
        );
        let numbered = path.iter().rev().zip(1..);
        let finding = numbered.fold(finding, |finding, (step, number)| {
            finding.with_label(step.0, format!("{number}. {}", step.1))
        });
        finding.with_label(span, format!("{}. {problem}", path.len() + 1))
    }
}

/// The numbers with which one node has been reached.
#[derive(Clone, Copy, Default)]
struct Seen {
    least: i64,
    count: u32,
}

impl Seen {
    /// The number to go on with, if `open` can show something new. Of two different numbers one
    /// is wrong at the exit, and after those only a smaller one can close too early.
    fn admit(&mut self, open: i64) -> Option<i64> {
        let is_new =
            self.count == 0 || open < self.least || (self.count == 1 && open != self.least);
        // A loop that keeps closing parentheses gets to zero.
        let open = is_new.then_some(if self.count > 64 { 0 } else { open })?;
        (self.least, self.count) =
            (if self.count == 0 { open } else { self.least.min(open) }, self.count + 1);
        Some(open)
    }
}
