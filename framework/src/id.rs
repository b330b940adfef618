//! Typed 32-bit indices into flat arrays.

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

        impl $crate::lattice::Key for $name {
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
