//! Which values may be made from input.

use std::cmp::Reverse;

use semflow_framework::calls::{Marked, Marks};
use semflow_framework::cfg::{Action, Cfg, Edge, Effect};
use semflow_framework::lattice::{Flat, Lattice};
use semflow_framework::models::Purpose;
use semflow_framework::names::VariableId;
use semflow_framework::signature::{Operator, Primitive};
use semflow_framework::solver::{Store, Trace, ValueDomain};
use semflow_framework::{Constant, Program};

use super::rules::RULES;
use crate::ConstProp;
use crate::constprop::branches::{Lesson, lesson};
use crate::constprop::fold;

/// A value's constant, which rules branches out, and the input that it may be made from.
pub(super) type Value = (Flat<Constant>, Option<Input>);

/// A flow with more steps than this is dropped. Most such flows join what runs keep apart.
const MOST_STEPS: u32 = 40;

#[derive(Clone)]
pub(super) struct Input {
    /// As bits, by [`RULES`]: the kinds of sink for which it has not been sanitized.
    pub dangers: u8,
    pub trace: Trace,
}

impl Input {
    /// Of two flows, the greater is kept: the more dangerous, or else one that is much shorter.
    fn rank(&self) -> (u32, Reverse<u32>) {
        (self.dangers.count_ones(), Reverse(self.trace.length() / 16))
    }
}

impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        (self.dangers, self.rank()) == (other.dangers, other.rank())
    }
}

impl Lattice for Input {
    fn join(&mut self, other: &Self) -> bool {
        let trace = if other.rank() > self.rank() { &other.trace } else { &self.trace };
        let joined = Input { dangers: self.dangers | other.dangers, trace: trace.clone() };
        std::mem::replace(self, joined) != *self
    }
}

/// The number of the rule that `marked` speaks of. A kind that has none is a `tainted-value`.
pub(super) fn rule_of(marked: &Marked) -> usize {
    RULES.iter().position(|rule| marked.kind.as_deref() == Some(rule.name)).unwrap_or(0)
}

pub(super) struct Inputs<'a> {
    pub marks: &'a Marks,
    pub takes_local: bool,
}

impl Inputs<'_> {
    fn is_source(&self, marked: &Marked) -> bool {
        marked.purpose == Purpose::Source
            && (self.takes_local || marked.kind.as_deref() != Some("local"))
    }
}

fn input(trace: Trace) -> Value {
    (Flat::Top, Some(Input { dangers: u8::MAX, trace }))
}

impl ValueDomain for Inputs<'_> {
    type Value = Value;
    const NAME: &'static str = "taint";

    fn unknown() -> Value {
        (Flat::Top, None)
    }

    fn constant(constant: &Constant) -> Value {
        (Flat::Exactly(constant.clone()), None)
    }

    fn compute(program: &Program, primitive: &Primitive, args: &[Value]) -> Value {
        let is_test = [Operator::Truth, Operator::Not, Operator::Equal, Operator::NotEqual];
        match fold(program, primitive, args, |arg| arg.0.exactly()) {
            Some(constant) => (Flat::Exactly(constant), None),
            None if is_test.into_iter().any(|test| primitive.is(test)) => Self::unknown(),
            None => Self::opaque(args),
        }
    }

    fn opaque(args: &[Value]) -> Value {
        let mut input = None;
        args.iter().for_each(|arg| _ = input.join(&arg.1));
        (Flat::Top, input)
    }

    fn may_be(value: &Value, constant: &Constant) -> bool {
        ConstProp::may_be(&value.0, constant)
    }

    fn assume(store: &mut Store<Self>, cfg: &Cfg, edge: Edge) -> bool {
        let known = |variable| store.variable(variable).0.exactly().cloned();
        let Some((variable, Lesson::Is(constant))) = lesson(cfg, edge, known) else { return true };
        let is_possible = Self::may_be(store.variable(variable), &constant);
        store.set_variable(variable, Self::constant(&constant));
        is_possible
    }

    fn refine(&self, cfg: &Cfg, effect: Effect, _: &Store<Self>, value: &mut Value) {
        value.1.take_if(|input| input.trace.length() > MOST_STEPS);
        if self.takes_local && matches!(effect.action, Action::Input(_)) {
            *value = input(Trace::start(cfg, effect.origin, "input is read"));
        }
        for marked in self.marks.on(cfg, effect) {
            if self.is_source(marked) {
                *value = input(Trace::start(
                    cfg,
                    effect.origin,
                    &format!("input comes from `{}`", marked.name),
                ));
            } else if let (Purpose::Sanitizer, Some(input)) = (marked.purpose, &mut value.1) {
                input.dangers &= if marked.kind.is_some() { !(1 << rule_of(marked)) } else { 0 };
                value.1.take_if(|input| input.dangers == 0);
            }
        }
    }

    fn refine_parameter(&self, cfg: &Cfg, parameter: VariableId, value: &mut Value) {
        let marked =
            self.marks.on_parameter(cfg, parameter).filter(|marked| self.is_source(marked));
        if let Some((marked, name)) =
            marked.zip(cfg.program().names().variable(parameter).introduced_by)
        {
            *value =
                input(Trace::start(cfg, name, &format!("`{}` passes input here", marked.name)));
        }
    }

    fn trace(value: &mut Value) -> Option<&mut Trace> {
        value.1.as_mut().map(|input| &mut input.trace)
    }
}
