//! One check of the lattice laws, for every lattice's tests.

use std::fmt::{self, Debug};

use super::Lattice;

/// A law that a lattice breaks, with the values that show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrokenLaw {
    /// The law.
    pub law: &'static str,
    /// The values, as `Debug` writes them.
    pub witness: String,
}

impl fmt::Display for BrokenLaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the law \"{}\" fails for {}", self.law, self.witness)
    }
}

impl std::error::Error for BrokenLaw {}

/// Checks the laws on every triple of `samples`.
///
/// ```
/// # use semflow_framework::lattice::{Flat, check_laws};
/// check_laws(&[Flat::Bottom, Flat::Exactly(1), Flat::Exactly(2), Flat::Top]).unwrap();
/// ```
pub fn check_laws<L: Lattice + Debug>(samples: &[L]) -> Result<(), BrokenLaw> {
    let merged = |a: &L, b: &L, merge: fn(&mut L, &L) -> bool| {
        let mut result = a.clone();
        let changed = merge(&mut result, b);
        (result, changed)
    };
    let join = |a: &L, b: &L| merged(a, b, L::join).0;
    let require = |holds: bool, law, values: &[&L]| {
        holds.then_some(()).ok_or_else(|| BrokenLaw { law, witness: format!("{values:?}") })
    };
    for a in samples {
        require(join(a, a) == *a, "join is idempotent", &[a])?;
        require(merged(a, a, L::widen).0 == *a, "widen is idempotent", &[a])?;
        for b in samples {
            let (joined, join_changed) = merged(a, b, L::join);
            let (widened, widen_changed) = merged(a, b, L::widen);
            let pair = &[a, b];
            require(joined == join(b, a), "join is commutative", pair)?;
            require(join_changed == (joined != *a), "join says whether it changed", pair)?;
            require(widen_changed == (widened != *a), "widen says whether it changed", pair)?;
            require(join(&widened, &joined) == widened, "widen gives at least the join", pair)?;
            require(!a.is_bottom() || joined == *b, "a bottom is below everything", pair)?;
            require(!a.is_top() || joined == *a, "a top is above everything", pair)?;
            for c in samples {
                require(
                    join(&joined, c) == join(a, &join(b, c)),
                    "join is associative",
                    &[a, b, c],
                )?;
            }
        }
    }
    Ok(())
}
