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
    let on_floats = |operator| {
        let is_mixed = matches!(args, [Int(_), Float(_)] | [Float(_), Int(_)]);
        let counts_as_float = |arg: &Constant| matches!(arg, Float(_)) || !signature.has_integers();
        (args.iter().any(counts_as_float) && !(is_mixed && primitive.is(Operator::Exact)))
            .then(|| apply_to_floats(signature, operator, args))?
    };
    let mut operators = primitive.operators.iter();
    operators.find_map(|&operator| on_floats(operator).or_else(|| apply(signature, operator, args)))
}

fn number(constant: &Constant) -> Option<f64> {
    match *constant {
        Int(value) => Some(value as f64),
        Float(bits) => Some(f64::from_bits(bits)),
        _ => None,
    }
}

/// IEEE 754 arithmetic, in which an integer is rounded to a float first.
fn apply_to_floats(
    signature: &Signature,
    operator: Operator,
    args: &[Constant],
) -> Option<Constant> {
    use Operator::*;
    let (a, b) = match args {
        [only] if operator == Negate => return Some(Constant::float(-number(only)?)),
        // `division-by-zero` rests on this.
        [_, Int(0)] if matches!(operator, Divide | Remainder) => return None,
        [a, b] => (number(a)?, number(b)?),
        _ => return None,
    };
    Some(match operator {
        Equal => signature.answer(a == b),
        NotEqual => signature.answer(a != b),
        Less => signature.answer(a < b),
        LessEqual => signature.answer(a <= b),
        Greater => signature.answer(a > b),
        GreaterEqual => signature.answer(a >= b),
        Add => Constant::float(a + b),
        Subtract => Constant::float(a - b),
        Multiply => Constant::float(a * b),
        Divide => Constant::float(a / b),
        Remainder => Constant::float(a % b),
        _ => return None,
    })
}

fn apply(signature: &Signature, operator: Operator, args: &[Constant]) -> Option<Constant> {
    use Operator::*;
    let int = |value: i64| Int(signature.wrap(value));
    Some(match (operator, args) {
        (Truth, [a]) => (!signature.falsy().contains(a)).into(),
        (Not, [a]) => signature.answer(signature.falsy().contains(a)),
        (ToText, [text @ Text(_)]) => text.clone(),
        (ToText, [other]) => Constant::text(signature.show(other)),
        (ToFloat, [a]) => Constant::float(number(a)?),
        (Truncate, [a]) if !signature.has_integers() => Constant::float(number(a)?.trunc()),
        (Truncate, [Int(a)]) => Int(*a),
        (Truncate, [a]) => int(number(a).filter(|a| a.abs() < i64::MAX as f64)? as i64),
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
    fn a_float_makes_the_other_number_one() {
        let on = |operators: &[Operator], args: [Constant; 2]| {
            let pure = Primitive::new("", 2, crate::signature::Role::Pure);
            fold(
                &Signature::default(),
                &operators.iter().copied().fold(pure, Primitive::means),
                &args,
            )
        };
        let (float, nan) = (Constant::float, Constant::float(f64::NAN));
        assert_eq!(on(&[Operator::Divide], [Int(7), float(2.0)]), Some(float(3.5)));
        assert_eq!(on(&[Operator::Divide], [Int(7), float(0.0)]), Some(float(f64::INFINITY)));
        assert_eq!(on(&[Operator::Divide], [float(7.0), Int(0)]), None);
        assert_eq!(on(&[Operator::Equal], [nan.clone(), nan]), Some(false.into()));
        assert_eq!(on(&[Operator::Equal], [Int(5), float(5.0)]), Some(true.into()));
        assert_eq!(
            on(&[Operator::Equal, Operator::Exact], [Int(5), float(5.0)]),
            Some(false.into())
        );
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
