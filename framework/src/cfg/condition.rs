//! Reads a temporary back as an expression over variables, to learn what a branch says of them.

use smallvec::SmallVec;

use super::{Action, Cfg, Edge, Effect, EffectId, NodeId, Operand, Temp};
use crate::names::{Initial, VariableId};
use crate::signature::{Operator, Primitive};
use crate::{Constant, Program};

/// How many effects are searched for the ones that set a temporary.
const WINDOW: usize = 32;

/// A value in terms of the state at some point of the graph.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression<'a> {
    /// This constant.
    Constant(&'a Constant),
    /// What this variable holds at that point: nothing has changed it since it was read.
    Variable(VariableId),
    /// A pure primitive, applied.
    Apply(&'a Primitive, Vec<Expression<'a>>),
    /// What this temporary holds at that point.
    Temp(Temp),
    /// Some value.
    Unknown,
}

/// What is known wherever a branch edge is taken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition<'a> {
    /// What is tested, with negations and tests for truth taken off.
    pub subject: Expression<'a>,
    /// Whether the subject counts as true.
    pub holds: bool,
}

impl<'a> Expression<'a> {
    /// Takes off negations and tests for truth. `holds` says whether the whole counts as true.
    pub(crate) fn into_condition(mut self, program: &Program, mut holds: bool) -> Condition<'a> {
        // A test gives a boolean, and a language need not count `false` as false.
        let keeps_truth = |primitive: &Primitive| {
            primitive.is(Operator::Truth)
                && [false, true].into_iter().all(|truth| program.is_truthy(&truth.into()) == truth)
        };
        while let Expression::Apply(primitive, args) = &mut self
            && (keeps_truth(primitive) || primitive.is(Operator::Not))
            && args.len() == 1
        {
            holds ^= primitive.is(Operator::Not);
            self = args.remove(0);
        }
        Condition { subject: self, holds }
    }
}

impl Cfg<'_> {
    /// What taking `edge` says, if it has a guard.
    pub fn condition<'a>(&'a self, edge: Edge<'a>) -> Option<Condition<'a>> {
        let expected = &edge.guard?.expected;
        let (tested, holds) = match (self.tested(edge)?, expected) {
            (Expression::Apply(primitive, mut args), Constant::Bool(holds))
                if primitive.is(Operator::Truth) && args.len() == 1 =>
            {
                (args.remove(0), *holds)
            }
            (tested, _) => (tested, self.program.is_truthy(expected)),
        };
        Some(tested.into_condition(self.program, holds))
    }

    /// The value that the guard of `edge` tests, in terms of the state on the edge.
    pub fn tested<'a>(&'a self, edge: Edge<'a>) -> Option<Expression<'a>> {
        let end = self.parts.effect_range(edge.from).end;
        Some(self.explain(&edge.guard?.value, edge.from, EffectId::new(end)))
    }

    /// `operand` in terms of the state just before the effect `point` of `node`.
    pub(crate) fn explain<'a>(
        &'a self,
        operand: &'a Operand,
        node: NodeId,
        point: EffectId,
    ) -> Expression<'a> {
        let mut history = History {
            cfg: self,
            node,
            next: point.index(),
            effects: SmallVec::new(),
            fuel: WINDOW,
        };
        history.explain(operand, 0)
    }
}

/// The effects on the straight line that leads to a point, latest first, fetched as needed.
struct History<'a> {
    cfg: &'a Cfg<'a>,
    node: NodeId,
    next: usize,
    effects: SmallVec<[Effect<'a>; 8]>,
    /// Bounds the size of an expression that uses a temporary many times.
    fuel: usize,
}

impl<'a> History<'a> {
    fn get(&mut self, age: usize) -> Option<Effect<'a>> {
        let cfg = self.cfg;
        while self.effects.len() <= age && age < WINDOW {
            if self.next > cfg.parts.effect_range(self.node).start {
                self.next -= 1;
                self.effects.push(cfg.effect(EffectId::new(self.next)));
            } else {
                let (runs, way_in) = (&cfg.blocks().runs, cfg.incoming(self.node).next()?);
                // An effect that may end with an exit ends its block, yet the line goes on.
                let goes_on = way_in.guard.is_none()
                    && way_in.result.is_none()
                    && way_in.from < self.node
                    && cfg.incoming(self.node).len() == 1;
                if runs.first(runs.run_of(self.node)) == self.node && !goes_on {
                    return None;
                }
                self.node = way_in.from;
                self.next = cfg.parts.effect_range(self.node).end;
            }
        }
        self.effects.get(age).copied()
    }

    /// Explains `operand` as it was when the latest `since` effects had yet to happen.
    fn explain(&mut self, operand: &'a Operand, since: usize) -> Expression<'a> {
        let temp = match operand {
            Operand::Constant(constant) => return Expression::Constant(constant),
            Operand::Temp(temp) if self.fuel > 0 => *temp,
            _ => return Expression::Unknown,
        };
        self.fuel -= 1;
        let sets_temp = |effect: &Effect| effect.result() == Some(temp);
        let setter = (since..)
            .map_while(|age| Some((age, self.get(age)?)))
            .find(|(_, effect)| sets_temp(effect));
        match setter.map(|(age, effect)| (age, effect.action)) {
            Some((age, Action::Read { variable, .. })) if self.is_unchanged(variable, age) => {
                Expression::Variable(variable)
            }
            Some((age, Action::Copy { value, .. })) => self.explain(value, age + 1),
            Some((age, Action::Compute(operation))) => {
                let args = operation.args.iter().map(|arg| self.explain(arg, age + 1)).collect();
                Expression::Apply(operation.primitive, args)
            }
            _ if self.effects[..since].iter().any(sets_temp) => Expression::Unknown,
            _ => Expression::Temp(temp),
        }
    }

    fn is_unchanged(&self, read: VariableId, age: usize) -> bool {
        let names = self.cfg.program.names();
        let changes = |effect: &Effect| match effect.action {
            Action::Write { variable, .. } => variable == read,
            Action::Call { .. } => self.cfg.call(*effect).may_write(read),
            _ => false,
        };
        names.variable(read).initial != Initial::External
            && !self.effects[..age].iter().any(changes)
    }
}
