//! Sets of values, as far as the tests of one function can tell them apart.

use std::ops::{BitAnd, BitOr, Not};

use semflow_framework::cfg::{Action, Cfg, Effect, Operand};
use semflow_framework::{Constant, Program};

/// A set of [`Samples`], with a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::check) struct Values(u128);

impl Values {
    pub const NIL: Values = Values(1);
    pub const FALSE: Values = Values(2);

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn is_single(self) -> bool {
        self.0.is_power_of_two()
    }

    pub fn is_within(self, other: Values) -> bool {
        (self & !other).is_empty()
    }
}

impl BitAnd for Values {
    type Output = Values;

    fn bitand(self, other: Values) -> Values {
        Values(self.0 & other.0)
    }
}

impl BitOr for Values {
    type Output = Values;

    fn bitor(self, other: Values) -> Values {
        Values(self.0 | other.0)
    }
}

impl Not for Values {
    type Output = Values;

    fn not(self) -> Values {
        Values(!self.0)
    }
}

/// The constants of a function, the integers beside them, and a string that stands for all other
/// values. A test is tried on each, which shows whether `n > 0` and `n == 0` can both hold.
pub(in crate::check) struct Samples<'a> {
    program: &'a Program,
    constants: Vec<Constant>,
    pub all: Values,
    truthy: Values,
}

impl<'a> Samples<'a> {
    pub fn of(cfg: &Cfg<'a>) -> Self {
        let mut constants = vec![Constant::Nil, false.into(), true.into(), 0.into(), 1.into()];
        constants.extend(["", "\u{fffd} any other value"].map(Constant::text));
        let mut add = |constant: Constant| {
            if constants.len() < u128::BITS as usize && !constants.contains(&constant) {
                constants.push(constant);
            }
        };
        // Those that are computed with come first, in case that there are too many.
        let is_computed = |effect: &Effect| matches!(effect.action, Action::Compute(_));
        let others = cfg.all_effects().filter(|effect| !is_computed(effect));
        for effect in cfg.all_effects().filter(is_computed).chain(others) {
            for operand in effect.operands() {
                match (operand, effect.action) {
                    (_, Action::Call { .. }) => {}
                    (&Operand::Constant(Constant::Int(number)), Action::Compute(_)) => {
                        (-1..=1).for_each(|step| add(number.saturating_add(step).into()))
                    }
                    (Operand::Constant(constant), _) => add(constant.clone()),
                    _ => {}
                }
            }
        }
        let program = cfg.program();
        let mut samples = Samples { program, constants, all: Values(0), truthy: Values(0) };
        samples.all = samples.such_that(|_| true);
        samples.truthy = samples.such_that(|sample| program.is_truthy(sample));
        samples
    }

    pub fn such_that(&self, holds: impl Fn(&Constant) -> bool) -> Values {
        let bits = self.constants.iter().enumerate().filter(|(_, sample)| holds(sample));
        Values(bits.map(|(index, _)| 1 << index).sum())
    }

    pub fn has(&self, constant: &Constant) -> bool {
        self.constants.contains(constant)
    }

    pub fn counting_as(&self, truth: bool) -> Values {
        if truth { self.truthy } else { self.all & !self.truthy }
    }

    /// Whether all of `values` count as true, or all as false.
    pub fn truth(&self, values: Values) -> Option<bool> {
        [true, false].into_iter().find(|&truth| values.is_within(self.counting_as(truth)))
    }

    /// The least set that has `constant`.
    pub fn with(&self, constant: &Constant) -> Values {
        match self.constants.iter().position(|sample| sample == constant) {
            Some(index) => Values(1 << index),
            None => self.counting_as(self.program.is_truthy(constant)),
        }
    }
}
