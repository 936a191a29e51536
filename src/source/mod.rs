//! The patterns that changed between two versions of a source file. The program is never run.
//!
//! [`compare`] takes two texts. [`diff`](crate::diff) adds files, git and a policy.

// A file is parsed into one small `syntax` tree, by the tables in `languages`. `program` resolves its
// names, `value` evaluates strings, `uses` follows a pattern to its calls, and `sites` puts those
// together. `schema` does as much for JSON and YAML. Then `pairing` matches the two versions, `plan`
// chooses the `questions` for each pair, and `judge` has them answered. `changes` runs it all.

mod changes;
mod edit;
mod engine;
mod gaps;
mod glance;
mod judge;
mod language;
mod languages;
mod library;
mod likeness;
mod lines;
mod pairing;
mod plan;
mod program;
mod questions;
mod result;
mod schema;
mod settings;
mod site;
mod sites;
mod syntax;
mod uses;
mod value;

pub use changes::compare;
pub(crate) use changes::compare_moved;
pub use glance::may_hold_patterns;
pub use language::Language;
pub use result::{Effect, PatternChange, Site, SourceDiff, Unresolved};
pub use settings::{Function, Settings};
