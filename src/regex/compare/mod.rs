//! From a question about patterns to searches on the machine, and back to a result.
//!
//! [`setting`] chooses the letters, [`views`] says which languages must be equal, and [`search`]
//! shares out the work among them. [`departures`] withdraws what the real engine may not bear out.

pub(crate) mod automata;
pub(crate) mod departures;
pub(crate) mod emptiness;
pub(crate) mod patterns;
pub(crate) mod search;
pub(crate) mod setting;
pub(crate) mod views;
