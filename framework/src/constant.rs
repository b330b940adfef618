//! The values that literals denote and that constant folding computes.

use std::fmt;
use std::sync::Arc;

/// A value with no identity, which is the same on every run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// The absent value: `None`, `nil` or `null`.
    Nil,
    /// A boolean.
    Bool(bool),
    /// An integer. A language with narrower integers wraps them in its primitives.
    Int(i64),
    /// A floating-point number, as the bits of an `f64`. See [`Constant::float`].
    Float(u64),
    /// A string. It is bytes, as some languages let a string hold any.
    Text(Arc<[u8]>),
}

impl Constant {
    /// The string with these bytes.
    pub fn text(bytes: impl AsRef<[u8]>) -> Self {
        Self::Text(bytes.as_ref().into())
    }

    /// The floating-point number `number`.
    pub fn float(number: f64) -> Self {
        Self::Float(number.to_bits())
    }
}

impl From<bool> for Constant {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl From<i64> for Constant {
    fn from(value: i64) -> Self {
        Self::Int(value)
    }
}

/// Writes the constant as a `.sem` file would, with a string quoted and escaped.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nil => f.write_str("nil"),
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Float(bits) => write!(f, "{:?}", f64::from_bits(*bits)),
            Self::Text(bytes) => match std::str::from_utf8(bytes) {
                Ok(text) => write!(f, "{text:?}"),
                Err(_) => write!(f, "\"{}\"", bytes.escape_ascii()),
            },
        }
    }
}
