//! Folds a pure primitive from its declaration alone.

use crate::Constant::{self, Float, Int, Text};
use crate::signature::{Operator, Primitive, Signature};

/// The result of the first of its meanings that takes `args`.
pub(super) fn fold(
    signature: &Signature,
    primitive: &Primitive,
    args: &[Constant],
) -> Option<Constant> {
    let operand = |position: usize| args.get(position).cloned();
    if args.iter().enumerate().any(|(position, arg)| primitive.refuses(position, arg, operand)) {
        return None;
    }
    primitive.operators.iter().find_map(|&operator| apply(signature, operator, args))
}

fn apply(signature: &Signature, operator: Operator, args: &[Constant]) -> Option<Constant> {
    use Operator::*;
    let int = |value: i64| Int(signature.wrap(value));
    Some(match (operator, args) {
        (Truth, [a]) => (!signature.falsy().contains(a)).into(),
        (Not, [a]) => signature.answer(signature.falsy().contains(a)),
        // Languages differ on whether 5 equals 5.0, and on whether a float equals itself.
        (_, [Float(_), _] | [_, Float(_)]) => return None,
        (Equal, [a, b]) => signature.answer(a == b),
        (NotEqual, [a, b]) => signature.answer(a != b),
        (Less, [Int(a), Int(b)]) => signature.answer(a < b),
        (LessEqual, [Int(a), Int(b)]) => signature.answer(a <= b),
        (Greater, [Int(a), Int(b)]) => signature.answer(a > b),
        (GreaterEqual, [Int(a), Int(b)]) => signature.answer(a >= b),
        (Add, [Int(a), Int(b)]) => int(a.wrapping_add(*b)),
        (Subtract, [Int(a), Int(b)]) => int(a.wrapping_sub(*b)),
        (Multiply, [Int(a), Int(b)]) => int(a.wrapping_mul(*b)),
        (Divide, [Int(a), Int(b)]) if *b != 0 => int(a.wrapping_div(*b)),
        (Remainder, [Int(a), Int(b)]) if *b != 0 => int(a.wrapping_rem(*b)),
        (Negate, [Int(a)]) => int(a.wrapping_neg()),
        (Concatenate, [Text(a), Text(b)]) => Constant::text([&a[..], b].concat()),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_wrap_at_their_width_and_divide_toward_zero() {
        let mut signature = Signature::default();
        signature.set_integer_bits(8);
        let on = |operator, a, b| apply(&signature, operator, &[Int(a), Int(b)]);
        assert_eq!(on(Operator::Add, 127, 1), Some(Int(-128)));
        assert_eq!(on(Operator::Divide, -128, -1), Some(Int(-128)));
        assert_eq!(on(Operator::Divide, -7, 2), Some(Int(-3)));
        assert_eq!(on(Operator::Remainder, -7, 2), Some(Int(-1)));
        assert_eq!(on(Operator::Divide, 1, 0), None);
    }

    #[test]
    fn a_comparison_that_does_not_hold_is_falsy() {
        for (falsy, yes) in
            [(false.into(), true.into()), (Int(0), Int(1)), (Constant::Nil, true.into())]
        {
            let mut signature = Signature::default();
            signature.set_falsy(vec![falsy.clone()]);
            let less = |a, b| apply(&signature, Operator::Less, &[Int(a), Int(b)]);
            assert_eq!((less(1, 2), less(2, 1)), (Some(yes), Some(falsy)));
        }
    }
}
