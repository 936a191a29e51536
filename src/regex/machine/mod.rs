//! One deterministic machine for any number of patterns under any view, built only as far as a
//! search looks.
//!
//! A state is a set of [`threads`], each a stack of what is left to match. A thread may carry a
//! condition on the rest of the input ([`guards`]), which is what a lookahead becomes, and the
//! state remembers what lookbehinds need ([`context`]). A pattern without assertions needs neither,
//! and its states are plain sets.
//!
//! Positions become languages through two extra letters that mark places in the input. One says
//! where a match is attempted. With the other, the machine accepts if the preferred match puts a
//! chosen [`Tag`] at the mark.
//!
//! The [`Engine`] owns the [`tables`], and these modules fill them, in this order:
//!
//! 1. [`lower`] turns each tree into expressions.
//! 2. [`start`] makes the first thread of each for a [`Query`], with [`longest`] for POSIX.
//! 3. [`moves`] finds what a thread can do before it reads a character.
//! 4. [`advance`] sorts those moves by letter.
//! 5. [`states`] makes a state of each letter's threads.
//!
//! [`all_matches`] is a second machine on top of this one, for every match in a text.
//!
//! Everything is numbered in order of first appearance, and sorted by those numbers. Stored proofs
//! name the states that come out, so **the order in which things are added to the tables must not
//! change**, not even for something that ends up unused.

mod advance;
mod all_matches;
mod captures;
mod context;
mod engine;
mod guards;
mod guesses;
mod longest;
mod lower;
mod moves;
mod query;
mod start;
mod states;
mod tables;
mod threads;

pub(crate) use all_matches::AllMatches;
pub(crate) use engine::Engine;
pub(crate) use guesses::Matches;
pub(crate) use query::{Anchoring, Excluded, MARKS, Part, Query, Tag};
