//! Numbers with types of their own, so that a state cannot be mistaken for a letter or a rule.
//!
//! An id is a position in some table. That table is an [`IndexVec`](index_vec::IndexVec), which the
//! id indexes directly: `labels[state]`.

/// Defines a 32-bit id.
macro_rules! id_type {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident;) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(transparent)]
        $visibility struct $name(u32);

        #[allow(dead_code, reason = "not every id needs every method")]
        impl $name {
            /// The id at a position. Budgets keep every table well under 2³² entries.
            #[inline(always)]
            $visibility const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            /// The position, for arithmetic and for tables with more than one dimension.
            #[inline(always)]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }

            /// The bits, for packing several ids into one key.
            #[inline(always)]
            $visibility const fn raw(self) -> u32 {
                self.0
            }

            /// The reverse of [`Self::raw`].
            #[inline(always)]
            $visibility const fn from_raw(raw: u32) -> Self {
                Self(raw)
            }

            /// The first `count` ids.
            #[inline(always)]
            $visibility fn all(
                count: usize,
            ) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
                (0..count as u32).map(Self)
            }
        }

        impl index_vec::Idx for $name {
            #[inline(always)]
            fn from_usize(index: usize) -> Self {
                Self::new(index)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::hash::Hash for $name {
            #[inline(always)]
            fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
                hasher.write_u32(self.0);
            }

            /// A derived `Hash` would feed a set of states to the hasher one by one.
            #[inline]
            fn hash_slice<H: std::hash::Hasher>(ids: &[Self], hasher: &mut H) {
                hasher.write(bytemuck::cast_slice(ids));
            }
        }

        /// The number, as in the name `q7`.
        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(&self.0, f)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Debug::fmt(&self.0, f)
            }
        }
    };
}

pub(crate) use id_type;

/// A borrowed table of `T` that is indexed by `I`.
pub(crate) type IdSlice<I, T> = index_vec::IndexSlice<I, [T]>;
