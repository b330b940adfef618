//! Typed 32-bit indices into flat arrays.

/// What can index a [`SharedMap`](crate::lattice::SharedMap): any of our ids, or a `u32`.
pub trait Key: Copy {
    /// The key as a number.
    fn to_bits(self) -> u32;
    /// The key that [`to_bits`](Self::to_bits) turned into `bits`.
    fn from_bits(bits: u32) -> Self;
}

impl Key for u32 {
    fn to_bits(self) -> u32 {
        self
    }

    fn from_bits(bits: u32) -> Self {
        bits
    }
}

macro_rules! define_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id of the item at `index`.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position of the item, counted from 0.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::id::Key for $name {
            #[inline]
            fn to_bits(self) -> u32 {
                self.0
            }

            #[inline]
            fn from_bits(bits: u32) -> Self {
                Self(bits)
            }
        }
    };
}

pub(crate) use define_id;
