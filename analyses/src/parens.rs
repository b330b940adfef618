//! Proves that a function prints balanced parentheses, or shows a path on which it does not.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{Action, Cfg, Edge, EdgeId, Effect, EffectId, NodeId, Operand};
use semflow_framework::lattice::{Flat, Lattice};
use semflow_framework::pass::{Pass, Report, Rule};
use semflow_framework::signature::{Operator, Primitive};
use semflow_framework::solver::{Analysis, Point, Store, ValueAnalysis, ValueDomain, solve};
use semflow_framework::{Constant, Diagnostic, Program, Span};

use crate::ConstProp;

const UNBALANCED: Rule =
    Rule::new("unbalanced-parens", "Some path closes a parenthesis too early or leaves one open");

/// The `parens` pass.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parens;

/// What printing a text does to the number of open parentheses. The default is balanced text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Balance {
    /// The furthest that the number can dip on the way.
    dip: i64,
    /// The least and the most that it can change by.
    least: i64,
    most: i64,
}

impl Balance {
    fn describe(self, name: &str) -> Option<String> {
        let Balance { least, most, .. } = self;
        let change = if least == most { least.to_string() } else { format!("{least} to {most}") };
        (self != Balance::default()).then(|| format!("{name} opens {change}"))
    }

    fn then(self, next: Balance) -> Balance {
        let dip = self.dip.min(self.least.saturating_add(next.dip));
        Balance {
            dip,
            least: self.least.saturating_add(next.least),
            most: self.most.saturating_add(next.most),
        }
    }
}

impl Lattice for Balance {
    fn join(&mut self, other: &Self) -> bool {
        let joined = Balance {
            dip: self.dip.min(other.dip),
            least: self.least.min(other.least),
            most: self.most.max(other.most),
        };
        std::mem::replace(self, joined) != joined
    }

    fn widen(&mut self, other: &Self) -> bool {
        let lower = |own: i64, other: i64| if other < own { i64::MIN } else { own };
        let most = if other.most > self.most { i64::MAX } else { self.most };
        self.join(&Balance {
            dip: lower(self.dip, other.dip),
            least: lower(self.least, other.least),
            most,
        })
    }
}

struct Texts;

impl ValueDomain for Texts {
    type Value = Balance;

    const NAME: &'static str = "parens";

    fn unknown() -> Balance {
        Balance::default()
    }

    fn constant(constant: &Constant) -> Balance {
        let bytes = if let Constant::Text(bytes) = constant { &bytes[..] } else { &[] };
        let change = |&byte: &u8| i64::from(byte == b'(') - i64::from(byte == b')');
        let steps = bytes.iter().map(change).map(|change| Balance {
            dip: change.min(0),
            least: change,
            most: change,
        });
        steps.fold(Balance::default(), Balance::then)
    }

    fn compute(_: &Program, primitive: &Primitive, args: &[Balance]) -> Balance {
        match args {
            [left, right] if primitive.is(Operator::Concatenate) => left.then(*right),
            _ => Self::unknown(),
        }
    }
}

/// Balances beside constants, which rule branches out and give the balance of a folded text.
/// As two stores, each stays small where the other is large.
struct Printing<'a>(ValueAnalysis<'a, ConstProp>, ValueAnalysis<'a, Texts>);

impl<'a> Analysis for Printing<'a> {
    type State = (Store<'a, ConstProp>, Store<'a, Texts>);

    const NAME: &'static str = Texts::NAME;

    fn boundary(&self) -> Self::State {
        (self.0.boundary(), self.1.boundary())
    }

    fn effect(&self, (constants, balances): &mut Self::State, effect: Effect) {
        self.0.effect(constants, effect);
        self.1.effect(balances, effect);
        if let Action::Compute(pure) = effect.action
            && let Flat::Exactly(folded) = constants.operand(&Operand::Temp(pure.result))
        {
            self.1.set_result(balances, pure.result, Texts::constant(&folded));
        }
    }

    fn edge(&self, (constants, balances): &mut Self::State, edge: Edge) -> bool {
        self.0.edge(constants, edge) && self.1.edge(balances, edge)
    }

    /// Only constants are given up. Balances have widening to settle them.
    fn top(&self) -> Option<Self::State> {
        Some((self.0.top()?, self.1.boundary()))
    }
}

impl Pass for Parens {
    fn name(&self) -> &'static str {
        Texts::NAME
    }

    fn description(&self) -> &'static str {
        "Prove that each function prints balanced parentheses"
    }

    fn rules(&self) -> &'static [Rule] {
        &[UNBALANCED]
    }

    fn prefers_paths(&self) -> bool {
        true
    }

    fn assumptions(&self) -> Option<&'static str> {
        Some(
            "text that cannot be known is assumed to be balanced, and so are other functions, as each is checked by itself",
        )
    }

    fn run(&self, cfg: &Cfg, report: &mut Report) -> Result<(), Diagnostic> {
        let solution = solve(cfg, Printing(ValueAnalysis::new(cfg), ValueAnalysis::new(cfg)))?;
        let mut search = Search {
            cfg,
            prints: FxHashMap::default(),
            impossible: FxHashSet::default(),
            trail: Vec::new(),
        };
        search
            .impossible
            .extend(cfg.edges().filter(|edge| edge.guard.is_some()).map(|edge| edge.id));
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
        search.run(report);
        report.states(&solution, |(_, balances)| {
            balances.variables().describe(|name, balance| balance.describe(name))
        });
        Ok(())
    }
}

/// Something on a path that is worth showing, and the index of the one before it.
struct Footprint(Span, String, Option<usize>);

/// A breadth-first search over nodes and numbers of open parentheses.
struct Search<'a> {
    cfg: &'a Cfg<'a>,
    prints: FxHashMap<EffectId, Balance>,
    impossible: FxHashSet<EdgeId>,
    trail: Vec<Footprint>,
}

impl Search<'_> {
    fn run(&mut self, report: &mut Report) {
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
                for &(_, last) in
                    paths.iter().filter(|(open, _)| open.saturating_add(balance.dip) < 0)
                {
                    if reported.insert(span) {
                        report.finding(
                            UNBALANCED,
                            effect.origin,
                            self.explain(span, "a parenthesis is closed before it is opened", last),
                        );
                    }
                }
                paths.retain(|(open, _)| open.saturating_add(balance.dip) >= 0);
                // Of the numbers that are possible now, only the least and the greatest matter.
                let ends = [
                    paths.first().map(|path| (path, balance.least)),
                    paths.last().map(|path| (path, balance.most)),
                ];
                let mut ends: Vec<_> = ends
                    .into_iter()
                    .flatten()
                    .map(|(&(open, last), change)| (open.saturating_add(change), last))
                    .collect();
                ends.dedup_by_key(|end| end.0);
                paths = ends
                    .into_iter()
                    .map(|(open, last)| {
                        (open, self.step(span, format!("{open} open after this"), last))
                    })
                    .collect();
            }
            for (open, last) in paths {
                for edge in cfg
                    .outgoing(node)
                    .filter(|edge| !self.impossible.contains(&edge.id))
                    .collect::<Vec<_>>()
                {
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

    fn cross(&mut self, edge: Edge, last: Option<usize>) -> Option<usize> {
        let tree = self.cfg.program().tree();
        match (
            edge.guard.and_then(|guard| Some((guard.written?, &guard.expected))),
            edge.origin.zip(edge.result),
        ) {
            (Some((condition, expected)), _) => {
                self.step(tree.span(condition), format!("this is {expected}"), last)
            }
            (_, Some((origin, result))) => {
                self.step(tree.span(origin), format!("the path leaves by `{}`", result.name), last)
            }
            _ => last,
        }
    }

    fn step(&mut self, span: Span, remark: String, last: Option<usize>) -> Option<usize> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn balances_are_a_lattice() {
        let texts = ["", "(", ")", ")(", "(("].map(|text| Texts::constant(&Constant::text(text)));
        semflow_framework::lattice::check_laws(&texts).unwrap();
    }
}
