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
//! | grade a class | [`grade`] |
//! | check a change to a grammar | [`grammar`] |
//! | make an automaton | [`Automaton::read`], [`Automaton::from_table`], [`Builder`] |
//! | inspect or transform one | the methods of [`Automaton`], and [`combine()`] |
//! | show the work | [`proof`] and [`explain`] |
//!
//! A comparison that reaches one of its [`Limits`] is [`Verdict::Undecided`], never a guess. Results print as text
//! and serialise to the JSON that the command prints. Parallel work runs on the current `rayon` pool.
//!
//! The default feature `cli` builds the command. Turn it off to leave out the command's dependencies.

#![warn(missing_docs)]

mod alphabet;
mod automaton;
pub mod batch;
mod combine;
mod compare;
mod equivalence;
mod error;
pub mod explain;
mod fallback;
mod format;
pub mod grade;
pub mod grammar;
mod info;
mod keyword;
mod limits;
mod minimize;
mod misreading;
mod operand;
mod options;
pub mod proof;
mod regex;
pub mod report;
mod result;
mod states;
mod text;

pub use alphabet::{Symbol, Word};
pub use automaton::{Automaton, Builder, Kind, Run, State};
pub use combine::{Operation, combine};
pub use compare::compare;
pub use error::{Error, ErrorKind, Result};
pub use format::{Format, Labels, ReadOptions};
pub use info::{Info, Pump};
pub use limits::Limits;
pub use minimize::{Changes, Minimized};
pub use operand::Operand;
pub use options::{Algorithm, Dialect, Expect, Options, View};
pub use result::{Comparison, Outcome, Relation, Verdict, Witness};
pub use states::StateClasses;
pub use text::write_file;
