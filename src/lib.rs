//! Do these two describe the same language, and if not, what is the shortest string that shows it?
//!
//! ```
//! use samelang::{Dialect, Operand, Options, Verdict, compare};
//!
//! let old = Operand::pattern(r"\d+", Dialect::Python, "")?;
//! let new = Operand::pattern("[0-9]+", Dialect::Python, "")?;
//! let result = compare(&old, &new, &Options::default())?;
//! assert_eq!(result.verdict, Verdict::Different);
//! assert_eq!(result.witness.unwrap().word.text(), "٠");
//! # Ok::<(), samelang::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | compare patterns and automata | [`Operand`] and [`compare()`], or [`batch`] for many pairs |
//! | test that a rewritten pattern is the same | [`assert_same!`] |
//! | compare state machines of your own | [`StateMachine`] and [`compare_machines`] |
//! | grade a class | [`grade`] |
//! | check a change to a grammar | [`grammar`] |
//! | check the patterns that changed in a source file | `source`, with the feature of that name |
//! | check all that a commit changed | `diff`, with the same feature |
//! | make an automaton | [`Automaton::read`], [`Automaton::from_table`], [`Builder`] |
//! | inspect or transform one | the methods of [`Automaton`], and [`combine()`] |
//! | show the work | [`proof`] and [`explain`] |
//!
//! A comparison that reaches one of its [`Limits`] is [`Verdict::Undecided`], never a guess. So is
//! one that a [`Cancel`] stops. Results print as text and serialise to the JSON that the command
//! prints. Parallel work runs on the current `rayon` pool.
//!
//! The default feature `cli` builds the command. Turn it off to leave out the command's
//! dependencies. It turns on the feature `source`, whose parsers need a C compiler.

#![warn(missing_docs)]

/// Runs the examples of the manual's page on the library.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

mod alphabet;
mod automaton;
mod change;
mod compare;
mod equivalence;
mod error;
pub mod explain;
mod format;
pub mod grade;
pub mod grammar;
mod id;
mod limits;
mod operations;
mod question;
mod regex;
pub mod report;
#[cfg(feature = "source")]
pub mod source;
mod text;

pub use alphabet::{Symbol, Word};
pub use automaton::{Automaton, Builder, Kind, Run, State};
#[cfg(feature = "source")]
pub use change::diff;
pub use compare::{Operand, StateClasses, StateMachine, batch, compare, compare_machines, proof};
pub use error::{Error, ErrorKind, Result};
pub use format::{Format, Labels, ReadOptions};
pub use limits::{Cancel, Limits};
pub use operations::{Changes, Homomorphism, Info, Minimized, Operation, Pump, combine};
pub use question::{
    Algorithm, Comparison, Dialect, Expect, Groups, Location, Options, Outcome, Relation, Verdict,
    View, Witness,
};
pub use text::write_file;
