//! Results as text for people and for CI systems.
//!
//! Every result type prints its plain-text report through [`Display`](std::fmt::Display), and
//! serialises to the JSON that the command prints. The other reports are here.

mod annotation;
mod assertion;
mod automaton;
mod batch;
mod comparison;
#[cfg(feature = "source")]
pub mod diff;
mod error;
mod examples;
mod explain;
pub(crate) mod github;
mod grade;
pub mod grammar;
pub(crate) mod junit;
mod pattern;
mod sarif;
mod sheet;
mod words;

#[doc(hidden)]
pub use assertion::assert_same_patterns;
pub use batch::{BatchStyle, write_batch};
pub use sheet::Markdown;

/// Text that is safe to show in a terminal: on one line, with control and invisible characters
/// escaped.
pub fn printable(text: &str) -> std::borrow::Cow<'_, str> {
    crate::text::printable(text)
}
pub use grade::{Upload, UploadOptions};
