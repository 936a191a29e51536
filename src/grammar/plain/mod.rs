//! The plain checkers: a parser and a lexer, and strings to run them on.
//!
//! They work on the rules as they were read and share no code with the machine, on purpose. They
//! confirm each witness, and give each proof a second [`opinion`].

pub(crate) mod earley;
pub(crate) mod opinion;
mod productions;
pub(crate) mod scan;
pub(crate) mod sentences;
