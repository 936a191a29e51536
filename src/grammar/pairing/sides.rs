//! The two versions of a grammar. Whatever both have is an array of two, indexed by the side.

use crate::grammar::model::Grammar;

/// The old grammar, and the new.
pub(crate) type Sides<'a> = [&'a Grammar; 2];

pub(crate) const OLD: usize = 0;
pub(crate) const NEW: usize = 1;
pub(crate) const SIDES: [usize; 2] = [OLD, NEW];

pub(crate) const fn opposite(side: usize) -> usize {
    1 - side
}
