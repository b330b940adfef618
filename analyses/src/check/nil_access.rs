//! `nil-access`: a field, an index or a call on a value that the operation always refuses.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use semflow_framework::cfg::{Action, Cfg, Effect, EffectId, NodeId, Operand, Temp};
use semflow_framework::lattice::Lattice;
use semflow_framework::names::VariableId;
use semflow_framework::pass::Report;
use semflow_framework::signature::{Operator, Primitive, PrimitiveId};
use semflow_framework::solver::{Point, Store};
use semflow_framework::tree::SyntaxId;
use semflow_framework::{Constant, Diagnostic, Span};

use super::NIL_ACCESS;
use super::known::{Knowledge, Known};
use crate::constprop::branches::lesson;

/// How many nodes and effects are searched for the reason why a variable has its value.
const SEARCH_LIMIT: usize = 2000;

/// What is gathered from the values, in every round.
#[derive(Default)]
pub(super) struct Accesses {
    node: Option<NodeId>,
    /// The temporaries that hold a known value of a variable.
    reads: FxHashMap<Temp, Read>,
    /// By construct and primitive: the operations of which some copy fails.
    failing: FxHashMap<(SyntaxId, PrimitiveId), (Known, Option<Read>)>,
    /// Those of which some copy may not.
    passing: Vec<(SyntaxId, PrimitiveId)>,
}

#[derive(Clone, Copy)]
struct Read {
    name: SyntaxId,
    variable: VariableId,
    effect: EffectId,
    node: NodeId,
}

/// The primitive of `effect`, if it reaches into its first operand or calls it.
#[inline]
pub(super) fn accessor<'a>(cfg: &'a Cfg, effect: Effect) -> Option<&'a Primitive> {
    let primitive = cfg.program().signature().primitive(effect.primitive?);
    let is_access = || {
        matches!(effect.action, Action::Call { .. })
            || primitive.is(Operator::Get)
            || primitive.is(Operator::Set)
    };
    (!primitive.refused().is_empty() && is_access()).then_some(primitive)
}

impl Accesses {
    #[inline(always)]
    pub fn see(&mut self, cfg: &Cfg, point: Point, store: &Store<Knowledge>) {
        match point {
            Point::Node(node) => self.node = Some(node),
            Point::Effect(effect) => self.effect(cfg, effect, store),
            _ => {}
        }
    }

    #[inline(always)]
    fn effect(&mut self, cfg: &Cfg, effect: Effect, store: &Store<Knowledge>) {
        if let (Action::Read { name, variable, result, .. }, Some(node)) =
            (effect.action, self.node)
        {
            if !store.variable(variable).is_top() {
                self.reads.insert(result, Read { name, variable, effect: effect.id, node });
            }
        } else if let (Some(primitive), Some(id), [subject, ..]) =
            (accessor(cfg, effect), effect.primitive, effect.operands())
        {
            let value = store.operand(subject);
            let is_refused = |choice: &Constant| {
                primitive.refused().iter().any(|own| own.0 == 0 && own.1 == *choice)
            };
            if value.choices().is_some_and(|choices| choices.iter().all(is_refused)) {
                let read = if let Operand::Temp(temp) = subject {
                    self.reads.get(temp).copied()
                } else {
                    None
                };
                self.failing
                    .entry((effect.origin, id))
                    .or_insert((value.clone(), read))
                    .0
                    .join(&value);
            } else {
                self.passing.push((effect.origin, id));
            }
        }
    }

    pub fn report(mut self, cfg: &Cfg, report: &mut Report) {
        if !self.failing.is_empty() {
            self.passing.iter().for_each(|operation| _ = self.failing.remove(operation));
        }
        let (tree, signature) = (cfg.program().tree(), cfg.program().signature());
        for ((construct, primitive), (value, read)) in self.failing {
            let value = match value.choices() {
                Some(choices) => {
                    choices.iter().map(|own| signature.show(own)).collect::<Vec<_>>().join(" or ")
                }
                None => "a constant".to_owned(),
            };
            let failure = match signature.primitive(primitive) {
                own if own.is(Operator::Get) => "nothing can be looked up in it",
                own if own.is(Operator::Set) => "nothing can be stored in it",
                _ => "it cannot be called",
            };
            let subject =
                read.map_or("this value".to_owned(), |read| format!("`{}`", tree.name(read.name)));
            let span = tree.span(read.map_or(construct, |read| read.name));
            let finding =
                Diagnostic::at(span, format!("{subject} is always {value} here, so {failure}"))
                    .with_label(span, "this fails");
            let reason = read.and_then(|read| reason(cfg, read));
            report.finding(
                NIL_ACCESS,
                construct,
                reason.into_iter().fold(finding, |own, (span, why)| own.with_label(span, why)),
            );
        }
    }
}

/// The nearest write or test before `read` that gives its variable its value.
fn reason(cfg: &Cfg, read: Read) -> Option<(Span, &'static str)> {
    let tree = cfg.program().tree();
    let (mut waiting, mut seen) =
        (VecDeque::from([(read.node, Some(read.effect))]), FxHashSet::default());
    let mut fuel = SEARCH_LIMIT;
    while let Some((node, before)) = waiting.pop_front() {
        fuel = fuel.checked_sub(1 + cfg.effects(node).len())?;
        for effect in
            cfg.effects(node).rev().filter(|own| before.is_none_or(|before| own.id < before))
        {
            match effect.action {
                Action::Write { name, variable, is_default, .. } if variable == read.variable => {
                    return Some((
                        tree.span(name),
                        if is_default { "declared here, with no value" } else { "set here" },
                    ));
                }
                _ => {}
            }
        }
        for edge in cfg.incoming(node) {
            match (lesson(cfg, edge, |_| None), edge.guard.and_then(|guard| guard.written)) {
                (Some((variable, _)), Some(test)) if variable == read.variable => {
                    return Some((tree.span(test), "this test shows it"));
                }
                _ => waiting.extend(seen.insert(edge.from).then_some((edge.from, None))),
            }
        }
    }
    None
}
