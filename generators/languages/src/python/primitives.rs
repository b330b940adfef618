//! The pure primitives of `python.sem`, where their result is exact.
//!
//! A constant is `None`, a boolean, an integer of 64 bits, or a `str`, held as UTF-8. A boolean
//! counts as 0 or 1 in arithmetic, yet `True` and `1` are different constants.

use std::cmp::Ordering;

use semflow_framework::Constant::{self, Bool, Int, Nil, Text};
use semflow_framework::limits;

pub(super) fn fold(primitive: &str, args: &[Constant]) -> Option<Constant> {
    match (primitive, args) {
        ("not", [a]) => Some(Bool(is_falsy(a))),
        ("add", [Text(a), Text(b)]) => Some(Constant::text([&a[..], &b[..]].concat())),
        ("add", [a, b]) => integer(a)?.checked_add(integer(b)?).map(Int),
        ("is_singleton", [a, b]) => Some(Bool(a == b)),
        ("is_not_singleton", [a, b]) => Some(Bool(a != b)),
        // Whether equal integers or strings are one object is up to the implementation.
        ("identity", [Text(symbol), a, b]) if a != b || matches!(a, Nil | Bool(_)) => {
            Some(Bool((a == b) == (&symbol[..] == b"is")))
        }
        ("unary", [Text(symbol), a]) => unary(symbol, integer(a)?).map(Int),
        ("binary", [Text(symbol), a, b]) => binary(std::str::from_utf8(symbol).ok()?, a, b),
        _ => None,
    }
}

fn is_falsy(constant: &Constant) -> bool {
    matches!(constant, Nil | Bool(false) | Int(0)) || matches!(constant, Text(t) if t.is_empty())
}

fn integer(constant: &Constant) -> Option<i64> {
    match *constant {
        Int(value) => Some(value),
        Bool(value) => Some(value.into()),
        _ => None,
    }
}

fn unary(symbol: &[u8], a: i64) -> Option<i64> {
    match symbol {
        b"-" => a.checked_neg(),
        b"+" => Some(a),
        b"~" => Some(!a),
        _ => None,
    }
}

fn binary(symbol: &str, a: &Constant, b: &Constant) -> Option<Constant> {
    // UTF-8 sorts as code points do.
    let order = || match (a, b) {
        (Text(a), Text(b)) => Some(a.cmp(b)),
        _ => Some(integer(a)?.cmp(&integer(b)?)),
    };
    let is_equal = || order().map_or(a == b, Ordering::is_eq);
    Some(match (symbol, a, b) {
        ("==", ..) => Bool(is_equal()),
        ("!=", ..) => Bool(!is_equal()),
        ("<", ..) => Bool(order()?.is_lt()),
        ("<=", ..) => Bool(order()?.is_le()),
        (">", ..) => Bool(order()?.is_gt()),
        (">=", ..) => Bool(order()?.is_ge()),
        ("in" | "not in", Text(part), Text(whole)) => {
            let (part, whole) = (std::str::from_utf8(part).ok()?, std::str::from_utf8(whole).ok()?);
            Bool(whole.contains(part) == (symbol == "in"))
        }
        ("*", Text(text), count) | ("*", count, Text(text)) => {
            let count = usize::try_from(integer(count)?.max(0)).ok()?;
            let fits = text.len().checked_mul(count)? <= limits::FOLDED_TEXT_BYTES;
            Constant::text(fits.then(|| text.repeat(count))?)
        }
        ("&", Bool(a), Bool(b)) => Bool(a & b),
        ("|", Bool(a), Bool(b)) => Bool(a | b),
        ("^", Bool(a), Bool(b)) => Bool(a ^ b),
        _ => Int(arithmetic(symbol, integer(a)?, integer(b)?)?),
    })
}

fn arithmetic(symbol: &str, a: i64, b: i64) -> Option<i64> {
    // Python rounds a quotient down, so a remainder has the sign of the divisor.
    let rounds_up = || Some(a.checked_rem(b)? != 0 && (a < 0) != (b < 0));
    match symbol {
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "//" => Some(a.checked_div(b)? - i64::from(rounds_up()?)),
        "%" => Some(a.checked_rem(b)? + if rounds_up()? { b } else { 0 }),
        "**" => a.checked_pow(b.try_into().ok()?),
        "<<" => a.checked_mul(2_i64.checked_pow(b.try_into().ok()?)?),
        ">>" if b >= 0 => Some(a >> b.min(63)),
        "&" => Some(a & b),
        "|" => Some(a | b),
        "^" => Some(a ^ b),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn division_rounds_down() {
        let both = |a, b| (arithmetic("//", a, b), arithmetic("%", a, b));
        assert_eq!(both(-7, 2), (Some(-4), Some(1)));
        assert_eq!(both(7, -2), (Some(-4), Some(-1)));
        assert_eq!(both(-6, 2), (Some(-3), Some(0)));
        assert_eq!([both(1, 0), both(i64::MIN, -1)], [(None, None); 2]);
    }

    #[test]
    fn what_is_no_small_integer_is_not_folded() {
        for (symbol, a, b) in
            [("**", 2, 63), ("**", 2, -1), ("<<", 1, 63), (">>", 1, -1), ("/", 4, 2)]
        {
            assert_eq!(arithmetic(symbol, a, b), None, "{a} {symbol} {b}");
        }
    }

    #[test]
    fn one_equals_true_and_is_not_true() {
        let is = Constant::text("is");
        assert_eq!(binary("==", &Int(1), &Bool(true)), Some(Bool(true)));
        assert_eq!(fold("is_singleton", &[Int(1), Bool(true)]), Some(Bool(false)));
        assert_eq!(fold("identity", &[is, Int(1000), Int(1000)]), None);
    }
}
