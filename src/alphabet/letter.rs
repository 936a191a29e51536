//! What a machine reads in place of a symbol.

use crate::id::id_type;

id_type! {
    /// A position in an [`Alphabet`](crate::alphabet::Alphabet) or in
    /// [`Classes`](crate::alphabet::Classes).
    pub(crate) struct Letter;
}

impl Letter {
    /// Stands for a symbol that an alphabet does not have.
    pub(crate) const NONE: Self = Self(u32::MAX);
}
