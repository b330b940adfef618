//! The pure primitives of `lua.sem`, on the operands for which 5.1 to 5.4 give the same result.
//!
//! 5.1 and 5.2 have only floats, and later versions have integers too. So a numeric constant is an
//! integer that a float holds exactly, or a float that is no integer. `2.0` is neither: it prints
//! as `2` in some versions and as `2.0` in others.

use semflow_framework::Constant::{self, Bool, Float, Int, Nil, Text};

/// Up to here, a float holds every integer.
const EXACT: u64 = 1 << 53;

/// From here on, 5.1 writes a number with an exponent.
const WRITTEN_IN_FULL: u64 = 100_000_000_000_000;

pub(super) fn integer(value: i64) -> Option<Constant> {
    (value.unsigned_abs() <= EXACT).then_some(Int(value))
}

pub(super) fn fraction(value: f64) -> Option<Constant> {
    (value.is_finite() && value.fract() != 0.0).then(|| Constant::float(value))
}

pub(super) fn fold(primitive: &str, args: &[Constant]) -> Option<Constant> {
    match (primitive, args) {
        ("not", [a]) => Some(Bool(matches!(a, Nil | Bool(false)))),
        ("equal", [a, b]) => Some(Bool(a == b)),
        ("not_equal", [a, b]) => Some(Bool(a != b)),
        ("length", [Text(text)]) => integer(text.len() as i64),
        ("concat", [a, b]) => Some(Constant::text([written(a)?, written(b)?].concat())),
        // With floats, the negation of 0 is -0.
        ("negate", [Int(a)]) if *a != 0 => integer(-a),
        ("negate", [a]) => fraction(-float(a)?),
        ("bit_not", [Int(a)]) => integer(!a),
        (_, [Int(a), Int(b)]) => {
            on_integers(primitive, *a, *b).or_else(|| on_floats(primitive, *a as f64, *b as f64))
        }
        // Strings are left out: their order depends on the locale, their coercion on the version.
        (_, [a, b]) => on_floats(primitive, float(a)?, float(b)?),
        _ => None,
    }
}

fn on_integers(primitive: &str, a: i64, b: i64) -> Option<Constant> {
    let floor = || Some(a.checked_div(b)? - i64::from(a % b != 0 && (a < 0) != (b < 0)));
    integer(match primitive {
        "add" => a + b,
        "subtract" => a - b,
        // With floats, a zero product has the sign of its factors.
        "multiply" => a.checked_mul(b).filter(|&product| product != 0 || (a >= 0 && b >= 0))?,
        "floor_divide" => floor()?,
        // 5.1 computes it through a quotient, which is rounded when the operands are large.
        "modulo" if i32::try_from(a).is_ok() && i32::try_from(b).is_ok() => a - floor()? * b,
        "bit_and" => a & b,
        "bit_or" => a | b,
        "bit_xor" => a ^ b,
        "shift_left" => shift_left(a, b),
        "shift_right" => shift_left(a, -b),
        _ => return None,
    })
}

fn shift_left(bits: i64, count: i64) -> i64 {
    match count {
        0..64 => bits << count,
        -63..0 => (bits.cast_unsigned() >> -count).cast_signed(),
        _ => 0,
    }
}

/// `^` is left out, as its result depends on the C library.
fn on_floats(primitive: &str, a: f64, b: f64) -> Option<Constant> {
    match primitive {
        "add" => fraction(a + b),
        "subtract" => fraction(a - b),
        "multiply" => fraction(a * b),
        "divide" => fraction(a / b),
        "less" => Some(Bool(a < b)),
        "less_equal" => Some(Bool(a <= b)),
        "greater" => Some(Bool(a > b)),
        "greater_equal" => Some(Bool(a >= b)),
        _ => None,
    }
}

fn float(constant: &Constant) -> Option<f64> {
    match constant {
        Int(value) => Some(*value as f64),
        Float(bits) => Some(f64::from_bits(*bits)),
        _ => None,
    }
}

/// What `constant` adds to a concatenation.
fn written(constant: &Constant) -> Option<Vec<u8>> {
    match constant {
        Text(text) => Some(text.to_vec()),
        Int(value) if value.unsigned_abs() < WRITTEN_IN_FULL => Some(value.to_string().into()),
        _ => None,
    }
}
