//! The values that the rules reason with: constants, and "nil or false", which a test can show.
//!
//! They come from this function's own assignments, objects and tests. What a setting in an outer scope is,
//! and what this file's callers happen to pass, makes no finding.

use semflow_framework::cfg::{Cfg, Edge, Effect};
use semflow_framework::lattice::Lattice;
use semflow_framework::signature::Primitive;
use semflow_framework::solver::{Analysis, Store, ValueAnalysis, ValueDomain};
use semflow_framework::{Constant, Program};
use smallvec::SmallVec;

use crate::constprop::branches::{Lesson, lesson};
use crate::constprop::fold;

static NIL_OR_FALSE: [Constant; 2] = [Constant::Nil, Constant::Bool(false)];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Known {
    Exactly(Constant),
    NilOrFalse,
    Anything,
}

impl Known {
    pub fn exactly(&self) -> Option<&Constant> {
        if let Known::Exactly(constant) = self { Some(constant) } else { None }
    }

    /// All that it can be, if that can be listed.
    pub fn choices(&self) -> Option<&[Constant]> {
        match self {
            Known::Exactly(constant) => Some(std::slice::from_ref(constant)),
            Known::NilOrFalse => Some(&NIL_OR_FALSE),
            Known::Anything => None,
        }
    }
}

impl Lattice for Known {
    fn join(&mut self, other: &Self) -> bool {
        if self == other || self.is_top() {
            return false;
        }
        let is_low = |own: &Known| {
            own.choices().is_some_and(|all| all.iter().all(|one| NIL_OR_FALSE.contains(one)))
        };
        let joined =
            if is_low(self) && is_low(other) { Known::NilOrFalse } else { Known::Anything };
        std::mem::replace(self, joined) != *self
    }

    fn is_top(&self) -> bool {
        matches!(self, Known::Anything)
    }
}

pub(super) struct Knowledge;

impl ValueDomain for Knowledge {
    type Value = Known;
    const NAME: &'static str = "check";

    fn unknown() -> Known {
        Known::Anything
    }

    fn constant(constant: &Constant) -> Known {
        Known::Exactly(constant.clone())
    }

    fn compute(program: &Program, primitive: &Primitive, args: &[Known]) -> Known {
        let Some(open) = args.iter().position(|arg| matches!(arg, Known::NilOrFalse)) else {
            return fold(program, primitive, args, Known::exactly)
                .map_or(Known::Anything, Known::Exactly);
        };
        if args.len() > 2 {
            return Known::Anything;
        }
        let [mut result, other] = NIL_OR_FALSE.clone().map(|choice| {
            let mut args: SmallVec<[Known; 2]> = args.into();
            args[open] = Known::Exactly(choice);
            Self::compute(program, primitive, &args)
        });
        result.join(&other);
        result
    }

    fn may_be(value: &Known, constant: &Constant) -> bool {
        value.choices().is_none_or(|choices| choices.contains(constant))
    }

    fn assume(store: &mut Store<Self>, cfg: &Cfg, edge: Edge) -> bool {
        let constant = |variable| store.variable(variable).exactly().cloned();
        match lesson(cfg, edge, constant) {
            Some((variable, Lesson::Is(constant)))
                if !Self::may_be(store.variable(variable), &constant) =>
            {
                return false;
            }
            Some((variable, Lesson::Is(constant))) => {
                store.set_variable(variable, Known::Exactly(constant))
            }
            Some((variable, Lesson::IsFalsy)) if store.variable(variable).is_top() => {
                let falsy = cfg.program().signature().falsy();
                if falsy.iter().all(|one| NIL_OR_FALSE.contains(one)) {
                    store.set_variable(variable, Known::NilOrFalse);
                }
            }
            _ => {}
        }
        true
    }
}

/// The values of one function, where `said` overrules what some effects give.
pub(super) struct Overruled<'a, F> {
    values: ValueAnalysis<'a, Knowledge>,
    said: F,
}

impl<'a, F: Fn(Effect) -> Option<Known>> Overruled<'a, F> {
    pub fn new(cfg: &'a Cfg<'a>, said: F) -> Self {
        Overruled { values: ValueAnalysis::new(cfg), said }
    }
}

impl<'a, F: Fn(Effect) -> Option<Known>> Analysis for Overruled<'a, F> {
    type State = Store<'a, Knowledge>;
    const NAME: &'static str = Knowledge::NAME;

    fn boundary(&self) -> Self::State {
        self.values.boundary()
    }

    fn effect(&self, store: &mut Self::State, effect: Effect) {
        self.values.effect(store, effect);
        if let Some((result, value)) = effect.result().zip((self.said)(effect)) {
            self.values.set_result(store, result, value);
        }
    }

    fn goes_on(&self, store: &Self::State, effect: Effect) -> bool {
        self.values.goes_on(store, effect)
    }

    fn edge(&self, store: &mut Self::State, edge: Edge) -> bool {
        self.values.edge(store, edge)
    }

    fn top(&self) -> Option<Self::State> {
        self.values.top()
    }
}

/// The variables that are constant in `store`, for a picture.
pub(super) fn describe(cfg: &Cfg, store: &Store<Knowledge>) -> String {
    let signature = cfg.program().signature();
    store
        .variables()
        .describe(|name, value| Some(format!("{name} = {}", signature.show(value.exactly()?))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_values_are_a_lattice() {
        let constants = [Constant::Nil, false.into(), true.into(), 0.into()].map(Known::Exactly);
        let samples = [&constants[..], &[Known::NilOrFalse, Known::Anything]].concat();
        semflow_framework::lattice::check_laws(&samples).unwrap();
    }
}
