//! Follows the exact edges from each step to the next ones, and finds why each way is taken.

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::Constant;
use semflow_framework::cfg::{Cfg, Edge, Expression, NodeId, Operand, Temp};
use semflow_framework::signature::Operator;

use super::Reason;
use super::members::{Members, owner};
use super::places::Places;

/// One way from a step to another. Two steps may have several between them.
pub(super) struct Way<'a> {
    pub from: usize,
    pub lead: Lead<'a>,
    /// The result of the test that chooses it.
    pub choice: Option<Reason>,
}

/// Where some paths come out, and what happens on them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Lead<'a> {
    pub to: usize,
    /// The first exit that they take.
    pub exit: Option<Exit<'a>>,
    /// Whether they need a test to go as programmers take it that it does not, as when a context
    /// manager swallows an exception, or `while True` ends.
    pub is_unlikely: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Exit<'a> {
    pub word: &'a str,
    pub cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Written,
    /// A call or a primitive may end with it.
    Possible,
    /// A statement has held it up, as `finally` does, and now passes it on.
    Resumed,
}

/// Which ways out of its step are still open at a node.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Prospect<'a> {
    None,
    One(Lead<'a>),
    Several,
}

impl Prospect<'_> {
    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Prospect::None, only) | (only, Prospect::None) => only,
            _ if self == other => self,
            _ => Prospect::Several,
        }
    }
}

/// The tests that settle on one way out of a step.
#[derive(Default)]
struct Choices {
    is_likely: bool,
    reasons: Vec<Reason>,
}

pub(super) fn between_steps<'a>(
    cfg: &'a Cfg<'a>,
    places: &'a Places,
    members: &'a Members,
) -> Vec<Way<'a>> {
    let operations = cfg.all_effects().filter_map(|effect| effect.operation());
    let unlikely = operations.filter(|operation| operation.primitive.is(Operator::Unlikely));
    let mut follower = Follower {
        cfg,
        places,
        members,
        unlikely: unlikely.map(|operation| operation.result).collect(),
        words: words(cfg),
        leads: Vec::new(),
    };
    follower.find_leads();
    follower.ways()
}

/// By exit: the word that starts the jumps which take it, where that is the start of its name, as
/// with `break` and `break_to`.
fn words<'a>(cfg: &'a Cfg) -> FxHashMap<&'a str, &'a str> {
    let program = cfg.program();
    let word = |edge: Edge<'a>| {
        let (name, text) = (&edge.result?.name, program.tree().span(edge.origin?));
        let (word, _) = name.split_once('_')?;
        let rest = program.source().slice(text).strip_prefix(word)?;
        (!rest.starts_with('_')).then_some((name.as_str(), word))
    };
    cfg.edges().filter_map(word).collect()
}

struct Follower<'a> {
    cfg: &'a Cfg<'a>,
    places: &'a Places,
    members: &'a Members,
    unlikely: FxHashSet<Temp>,
    words: FxHashMap<&'a str, &'a str>,
    /// By node: its own step, or if it has none, the steps that it leads to.
    leads: Vec<Vec<Lead<'a>>>,
}

impl<'a> Follower<'a> {
    fn find_leads(&mut self) {
        let (cfg, members) = (self.cfg, self.members);
        let direct =
            |node| members.step(node).map(|to| Lead { to, exit: None, is_unlikely: false });
        self.leads = cfg.nodes().map(|node| direct(node).into_iter().collect()).collect();
        settle_backwards(cfg, |node| {
            let known = self.leads[node.index()].len();
            let edges = cfg.outgoing(node).filter(|_| members.step(node).is_none());
            for edge in edges.filter(|&edge| !cfg.is_only_possible(edge)) {
                let is_unlikely = self.is_unlikely(edge);
                for mut lead in self.beyond(edge).collect::<Vec<_>>() {
                    lead.is_unlikely |= is_unlikely;
                    if !self.leads[node.index()].contains(&lead) {
                        self.leads[node.index()].push(lead);
                    }
                }
            }
            self.leads[node.index()].len() > known
        });
    }

    fn ways(&self) -> Vec<Way<'a>> {
        let (cfg, choices) = (self.cfg, self.choices());
        let start = self.leads[cfg.entry().index()].iter();
        let mut ways: Vec<_> =
            start.map(|&lead| Way { from: Members::ENTRY, lead, choice: None }).collect();
        for edge in cfg.edges().filter(|&edge| !self.is_inner(edge)) {
            let Some(from) = self.members.step(edge.from) else { continue };
            let main = self.main_lead(edge);
            let chosen =
                choices[from].iter().find(|choice| Some(choice.0) == main).map(|choice| &choice.1);
            let is_unlikely = chosen.is_some_and(|choice| !choice.is_likely);
            let choice = chosen.and_then(|Choices { reasons, .. }| {
                reasons.first().filter(|&first| reasons.iter().all(|other| other == first))
            });
            ways.extend(self.beyond(edge).map(|mut lead| {
                lead.is_unlikely |= is_unlikely;
                Way { from, lead, choice: choice.cloned() }
            }));
        }
        ways
    }

    /// By step: its ways out, each with the tests after which no other is left. In `if a and b`, a
    /// false `a` is such a test, and a true one is not.
    fn choices(&self) -> Vec<Vec<(Lead<'a>, Choices)>> {
        let cfg = self.cfg;
        let mut prospects = vec![Prospect::None; cfg.nodes().len()];
        let after = |prospects: &[Prospect<'a>], edge: Edge<'a>| match self.is_inner(edge) {
            true => prospects[edge.to.index()],
            false => self.main_lead(edge).map_or(Prospect::None, Prospect::One),
        };
        settle_backwards(cfg, |node| {
            let each = cfg.outgoing(node).map(|edge| after(&prospects, edge));
            let prospect = each.fold(Prospect::None, Prospect::join);
            std::mem::replace(&mut prospects[node.index()], prospect) != prospect
        });
        let mut choices: Vec<Vec<(Lead, Choices)>> = Vec::new();
        choices.resize_with(self.members.places.len(), Vec::new);
        for edge in cfg.edges().filter(|edge| prospects[edge.from.index()] == Prospect::Several) {
            if let (Some(step), Prospect::One(lead), Some(reason)) =
                (self.members.step(edge.from), after(&prospects, edge), self.reason(edge))
            {
                let known = &mut choices[step];
                let index = known.iter().position(|entry| entry.0 == lead).unwrap_or_else(|| {
                    known.push((lead, Choices::default()));
                    known.len() - 1
                });
                let Choices { is_likely, reasons } = &mut known[index].1;
                *is_likely |= !self.is_unlikely(edge);
                reasons.extend((!self.is_hidden_test(edge)).then_some(reason));
            }
        }
        choices
    }

    fn is_inner(&self, edge: Edge) -> bool {
        self.members.step(edge.from) == self.members.step(edge.to)
    }

    fn beyond(&self, edge: Edge<'a>) -> impl Iterator<Item = Lead<'a>> {
        let exit = self.exit(edge);
        self.leads[edge.to.index()]
            .iter()
            .map(move |&lead| Lead { exit: exit.or(lead.exit), ..lead })
    }

    /// What stands for all that lies beyond `edge`, unless only an exception may take it.
    fn main_lead(&self, edge: Edge<'a>) -> Option<Lead<'a>> {
        let main = self.beyond(edge).min_by_key(|lead| lead.is_unlikely);
        main.filter(|_| !self.cfg.is_only_possible(edge))
    }

    /// The exit that takes `edge`, unless it is one by which the rules run an expression, such as the
    /// failure of a test.
    fn exit(&self, edge: Edge<'a>) -> Option<Exit<'a>> {
        let (name, origin) = (edge.result?.name.as_str(), edge.origin?);
        let program = self.cfg.program();
        let is_jump = |constructor| program.signature().is_jump(constructor);
        let cause = match self.places.standing(origin).place.map(|place| &self.places[place]) {
            _ if self.cfg.is_only_possible(edge) => Cause::Possible,
            _ if program.tree().constructor_id(origin).is_some_and(is_jump) => Cause::Written,
            Some(place) if place.statement != origin => return None,
            Some(place) if !place.is_compound => Cause::Written,
            _ => Cause::Resumed,
        };
        Some(Exit { word: self.words.get(name).copied().unwrap_or(name), cause })
    }

    /// What the test of `edge` says of the condition as it is written.
    fn reason(&self, edge: Edge) -> Option<Reason> {
        let (program, expected) = (self.cfg.program(), &edge.guard?.expected);
        let mut answers = self.cfg.outgoing(edge.from).filter_map(|other| other.guard);
        let is_truth = answers.by_ref().take(2).any(|guard| !program.is_truthy(&guard.expected))
            && answers.next().is_none();
        let holds = match expected {
            Constant::Bool(holds) => *holds,
            _ if is_truth => program.is_truthy(expected),
            _ => return Some(Reason::Case(program.signature().show(expected))),
        };
        Some(Reason::Branch(holds != self.places.standing(owner(self.cfg, edge.from)).is_negated))
    }

    /// Whether `edge` follows an `unlikely` primitive, which is no condition to the programmer.
    fn is_hidden_test(&self, edge: Edge) -> bool {
        let tested = edge.guard.map(|guard| &guard.value);
        matches!(tested, Some(Operand::Temp(temp)) if self.unlikely.contains(temp))
    }

    fn is_unlikely(&self, edge: Edge) -> bool {
        if self.is_hidden_test(edge) {
            return edge.guard.is_some_and(|guard| guard.expected == Constant::Bool(true));
        }
        self.cfg.condition(edge).is_some_and(|condition| match condition.subject {
            Expression::Constant(value) => self.cfg.program().is_truthy(value) != condition.holds,
            _ => false,
        })
    }
}

/// Calls `update` on every node, and again on the nodes before any for which it tells of a change.
fn settle_backwards(cfg: &Cfg, mut update: impl FnMut(NodeId) -> bool) {
    let mut waiting: Vec<_> = cfg.nodes().collect();
    let mut is_waiting = vec![true; waiting.len()];
    while let Some(node) = waiting.pop() {
        is_waiting[node.index()] = false;
        if update(node) {
            let before = cfg.incoming(node).map(|edge| edge.from);
            waiting.extend(
                before.filter(|earlier| !std::mem::replace(&mut is_waiting[earlier.index()], true)),
            );
        }
    }
}
