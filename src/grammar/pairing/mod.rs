//! Which rule of the new grammar stands for which of the old.
//!
//! A [`Pairing`] is only a guess that the proofs start from. A wrong one can cost a proof, but
//! cannot make one. [`renames`] does the same for tokens and modes, [`residue`] for what is not
//! modelled, and [`trust`] for host code.

pub(crate) mod renames;
pub(crate) mod residue;
mod rules;
mod sides;
pub(crate) mod trust;

pub(crate) use rules::{Pairing, hashed};
pub(crate) use sides::{NEW, OLD, SIDES, Sides, opposite};
