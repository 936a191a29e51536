//! Do these two describe the same language, and if not, what is the shortest string that shows it?

#![warn(missing_docs)]

mod alphabet;
mod automaton;
mod equivalence;
mod error;
pub mod grade;
pub mod grammar;
mod keyword;
mod limits;
mod options;
mod regex;
mod result;
mod text;

pub use alphabet::{Symbol, Word};
pub use automaton::{Automaton, Builder, Kind, Run, State};
pub use error::{Error, ErrorKind, Result};
pub use limits::Limits;
pub use options::{Algorithm, Expect, Options, View};
pub use regex::Dialect;
pub use result::{Comparison, Outcome, Relation, Verdict, Witness};
pub use text::write_file;
