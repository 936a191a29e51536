//! What a change did to a grammar: which rules really changed, with a string that shows it.
//!
//! ```
//! use samelang::grammar::{Grammar, Notation, Options, compare};
//!
//! let old = Grammar::parse("number = 1*DIGIT", Notation::Abnf)?;
//! let new = Grammar::parse("number = \"0\" / %x31-39 *DIGIT", Notation::Abnf)?;
//! let diff = compare(&old, &new, &Options::default())?;
//! assert_eq!(diff.witness.map(|witness| witness.word.text()).as_deref(), Some("00"));
//! # Ok::<(), samelang::Error>(())
//! ```
//!
//! [`Check`] does the same for files, and for a working tree against a git revision.

// `read` turns each notation into the one `model`, and `pairing` matches the rules of two versions.
// `proof` compares the pairs on the `machine`, and the `plain` checkers confirm what it finds.
// `compare` runs these steps in turn, and `summary` adds them up to a `diff`, whose verdict is that
// of the `entries`.

pub(crate) mod compare;
pub(crate) mod diff;
pub(crate) mod entries;
mod machine;
pub(crate) mod model;
mod options;
mod pairing;
mod plain;
mod proof;
pub(crate) mod read;
mod summary;

pub use diff::{Diff, Edit, RuleDiff, TrustedCode};
pub use model::Grammar;
pub use options::{Accept, Notation, Options, Parser};

// These are built on top of this module, but users look for them here.
pub use crate::change::{Check, FileDiff, Report, compare};
