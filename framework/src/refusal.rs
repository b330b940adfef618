//! The operands on which a primitive is certain to fail.

use std::ops::RangeInclusive;

use crate::Constant;

/// What another operand must be for a [`Refusal`] to hold.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Given {
    /// One of these.
    OneOf(Vec<Constant>),
    /// Any constant, and so no object that could overload the operation.
    Constant,
    /// Any constant that is a number.
    Number,
}

/// One `refuses` of a primitive.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The operands that it is about. One of them is enough to make the primitive fail.
    pub positions: RangeInclusive<usize>,
    /// What they must not be.
    pub constant: Constant,
    /// The positions of other operands, each with what it must be.
    pub conditions: Vec<(usize, Given)>,
}

impl Refusal {
    pub(crate) fn holds(
        &self,
        position: usize,
        constant: &Constant,
        operand: impl Fn(usize) -> Option<Constant>,
    ) -> bool {
        let is_met = |(other, given): &(usize, Given)| {
            operand(*other).is_some_and(|value| match given {
                Given::OneOf(choices) => choices.contains(&value),
                Given::Constant => true,
                Given::Number => matches!(value, Constant::Int(_) | Constant::Float(_)),
            })
        };
        self.positions.contains(&position)
            && self.constant == *constant
            && self.conditions.iter().all(is_met)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signature::{Primitive, Role};

    #[test]
    fn a_condition_must_be_known_to_hold() {
        let add = Primitive::new("add", 2, Role::Pure).refusing_if(
            0..=0,
            Constant::Nil,
            &[(1, Given::Number)],
        );
        let beside = |other: Option<Constant>| add.refuses(0, &Constant::Nil, |_| other.clone());
        assert!(beside(Some(1.into())));
        assert!(!beside(Some(Constant::text("a"))) && !beside(None));
        assert!(!add.refuses(1, &Constant::Nil, |_| Some(1.into())));
        assert!(add.refused().is_empty());
    }
}
