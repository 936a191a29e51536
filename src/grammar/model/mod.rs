//! The one rule model that every notation is read into.
//!
//! A [`Grammar`] holds [`Rule`]s, whose bodies are [`Expr`]s, and the [`Mode`]s of its lexer.
//! Beside those it keeps the [`shape`] that a parser generator sees, and the [`residue`] that is
//! not modelled. [`graph`] tells which rules use which.

mod expr;
mod grammar;
pub(crate) mod graph;
mod mode;
pub(crate) mod residue;
mod rule;
pub(crate) mod shape;
mod text;

pub(crate) use expr::{Atom, AtomKind, Count, Expr, RuleId};
pub use grammar::Grammar;
pub(crate) use mode::{Action, Emit, Entry, Mode, Move};
pub(crate) use rule::{Regex, Role, Rule, Source};
pub(crate) use text::{fingerprint, shortened};
