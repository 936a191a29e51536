//! What there is to know about one programming language.

use crate::question::Dialect;
use crate::source::library::Library;
use crate::source::program::Scoping;
use crate::source::syntax::Grammar;

pub(crate) struct Profile {
    pub(crate) dialect: Dialect,
    pub(crate) grammar: Grammar,
    pub(crate) scoping: Scoping,
    pub(crate) library: Library,
    /// A file with none of these in it, and no regex literal, gives no pattern to the library.
    pub(crate) marks: &'static [&'static str],
    /// Whether it writes patterns between slashes.
    pub(crate) has_literals: bool,
}
