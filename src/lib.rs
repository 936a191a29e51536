//! Do these two describe the same language, and if not, what is the shortest string that shows it?

#![warn(missing_docs)]

mod alphabet;
mod automaton;
pub mod batch;
mod combine;
mod compare;
mod equivalence;
mod error;
pub mod explain;
mod format;
pub mod grade;
pub mod grammar;
mod info;
mod keyword;
mod limits;
mod minimize;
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
pub use options::{Algorithm, Expect, Options, View};
pub use regex::Dialect;
pub use result::{Comparison, Outcome, Relation, Verdict, Witness};
pub use states::StateClasses;
pub use text::write_file;
