//! The values of expressions, as far as the file shows them. Nothing is ever run.
//!
//! [`resolve`] follows a name to the expression that it stands for, and [`text`] puts strings
//! together from those. What neither understands is known only by its [`fingerprint`].

mod compiled;
mod digest;
mod fingerprint;
mod format;
mod mutation;
mod pieces;
mod place;
mod resolve;
mod text;

pub(super) use compiled::Form;
pub(super) use pieces::Text;
pub(super) use place::{Choice, Evaluator, Place};
