//! The [`Lattice`] trait and lattices that are ready for use.
//!
//! | Lattice | Join |
//! | --- | --- |
//! | `bool` | or |
//! | [`Flat<T>`] | equal values stay, different ones go to the top |
//! | `BTreeSet<T>` | union |
//! | [`BitSet`] | union; dense, for small universes |
//! | [`SharedMap<K, V>`], [`SharedSet<K>`] | by key; a copy is free and a join costs what differs |
//! | [`Variables<V>`] | by variable, with one step for all that a call can touch |
//! | `(A, B)`, `(A, B, C)` | the product: by component |
//! | `Option<T>` | `T` lifted: `None` is a new bottom |

mod laws;
mod map;
mod variables;

/// A dense set of small numbers, joined by union.
pub use fixedbitset::FixedBitSet as BitSet;
pub use laws::{BrokenLaw, check_laws};
pub use map::{SharedMap, SharedSet};
pub use variables::Variables;

pub use crate::id::Key;

/// Facts that can be merged where paths meet. Higher means that less is known.
pub trait Lattice: Clone + PartialEq {
    /// Raises `self` to the least value above both, and says whether it changed.
    fn join(&mut self, other: &Self) -> bool;

    /// Like [`join`](Self::join), but it may overshoot. The solver uses it on the edges that close
    /// loops, so a lattice with endless chains must override it to cut them short.
    fn widen(&mut self, other: &Self) -> bool {
        self.join(other)
    }

    /// Whether nothing is below it. A hint that lets maps skip work; `false` is always safe.
    fn is_bottom(&self) -> bool {
        false
    }

    /// Whether nothing is above it. A hint that lets maps skip work; `false` is always safe.
    fn is_top(&self) -> bool {
        false
    }
}

impl Lattice for bool {
    fn join(&mut self, other: &Self) -> bool {
        let changed = *other && !*self;
        *self |= *other;
        changed
    }

    fn is_bottom(&self) -> bool {
        !*self
    }

    fn is_top(&self) -> bool {
        *self
    }
}

/// One exact value, or too few or too many.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Flat<T> {
    /// No value yet.
    Bottom,
    /// Exactly this value.
    Exactly(T),
    /// More than one value.
    Top,
}

impl<T> Flat<T> {
    /// The value, if there is exactly one.
    pub fn exactly(&self) -> Option<&T> {
        match self {
            Flat::Exactly(value) => Some(value),
            Flat::Bottom | Flat::Top => None,
        }
    }
}

impl<T: Clone + PartialEq> Lattice for Flat<T> {
    fn join(&mut self, other: &Self) -> bool {
        match (&*self, other) {
            (Flat::Top, _) | (_, Flat::Bottom) => return false,
            (Flat::Exactly(mine), Flat::Exactly(theirs)) if mine == theirs => return false,
            (Flat::Bottom, _) => *self = other.clone(),
            _ => *self = Flat::Top,
        }
        true
    }

    fn is_bottom(&self) -> bool {
        matches!(self, Flat::Bottom)
    }

    fn is_top(&self) -> bool {
        matches!(self, Flat::Top)
    }
}

/// Sets compare equal only if they have the same capacity, so give all of a pass's sets the same.
impl Lattice for BitSet {
    fn join(&mut self, other: &Self) -> bool {
        let changed = !other.is_subset(self);
        if changed {
            self.union_with(other);
        }
        changed
    }

    fn is_bottom(&self) -> bool {
        self.is_clear()
    }
}

impl<T: Clone + Ord> Lattice for std::collections::BTreeSet<T> {
    fn join(&mut self, other: &Self) -> bool {
        let before = self.len();
        self.extend(other.iter().cloned());
        self.len() > before
    }

    fn is_bottom(&self) -> bool {
        self.is_empty()
    }
}

impl<T: Lattice> Lattice for Option<T> {
    fn join(&mut self, other: &Self) -> bool {
        merge_lifted(self, other, T::join)
    }

    fn widen(&mut self, other: &Self) -> bool {
        merge_lifted(self, other, T::widen)
    }

    fn is_bottom(&self) -> bool {
        self.is_none()
    }

    fn is_top(&self) -> bool {
        self.as_ref().is_some_and(T::is_top)
    }
}

fn merge_lifted<T: Clone>(
    mine: &mut Option<T>,
    theirs: &Option<T>,
    merge: fn(&mut T, &T) -> bool,
) -> bool {
    match (mine.as_mut(), theirs) {
        (_, None) => false,
        (Some(mine), Some(theirs)) => merge(mine, theirs),
        (None, Some(_)) => {
            mine.clone_from(theirs);
            true
        }
    }
}

macro_rules! product {
    ($($part:ident $index:tt),+) => {
        impl<$($part: Lattice),+> Lattice for ($($part,)+) {
            fn join(&mut self, other: &Self) -> bool {
                $(self.$index.join(&other.$index))|+
            }

            fn widen(&mut self, other: &Self) -> bool {
                $(self.$index.widen(&other.$index))|+
            }

            fn is_bottom(&self) -> bool {
                $(self.$index.is_bottom())&&+
            }

            fn is_top(&self) -> bool {
                $(self.$index.is_top())&&+
            }
        }
    };
}

product!(A 0, B 1);
product!(A 0, B 1, C 2);
