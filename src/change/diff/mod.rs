//! What a commit did to the patterns in source files, and to the grammars.
//!
//! ```
//! use samelang::Verdict;
//! use samelang::diff::Check;
//!
//! let report = Check::default().files("fixtures/diff/old/users.py", "fixtures/diff/new/users.py")?;
//! assert_eq!(report.outcome(), Verdict::Different);
//! let change = &report.sources[0].changes[0].finding;
//! assert_eq!(change.name.as_deref(), Some("EMAIL"));
//! # Ok::<(), samelang::Error>(())
//! ```
//!
//! [`source`](crate::source) compares two texts. This module adds files, git, `samelang.toml` and
//! the policy, all of which it shares with [`grammar::Check`](crate::grammar::Check).

// `check` runs the steps. `select` picks the source files among the changes, `edit` reads both
// versions of each, and `generated` sets aside those that nobody wrote. Once they are compared,
// `moves` follows patterns from file to file, and `policy` says what passes under the `rules`.

mod check;
mod edit;
mod generated;
mod kind;
mod moves;
mod policy;
mod report;
mod rules;
mod select;

pub use check::Check;
pub use report::{Judged, Report, SourceFile};
