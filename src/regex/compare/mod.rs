//! From a question about patterns to searches on the machine, and back to a result.
//!
//! [`patterns`] compares two patterns: [`prepared`] chooses the letters, [`views`] says which
//! languages must be equal, [`search`] shares out the work among them, and [`solver`] puts each to
//! the machine. [`departures`] withdraws what the real engine may not bear out.
//!
//! Where the machine cannot take the patterns as they are, [`decide`] first tries others that
//! [`restate`] them, and a search tries to prove its [`claims`] about them [`piecewise`].
//!
//! [`automata`] turns a pattern into an automaton, and [`with_automaton`] compares it with one.

pub(crate) mod automata;
pub(crate) mod characters;
pub(crate) mod claims;
mod decide;
pub(crate) mod departures;
pub(crate) mod emptiness;
mod envelope;
pub(crate) mod groups;
mod nfa;
pub(crate) mod patterns;
pub(crate) mod piecewise;
pub(crate) mod prepared;
mod reasons;
pub(crate) mod restate;
mod search;
mod solver;
mod stand_ins;
pub(crate) mod views;
pub(crate) mod with_automaton;
