//! Rules of both grammars as one system of equations over shared terms.
//!
//! Equal terms get equal ids, so a search stops as soon as the two sides have the same thing left
//! to match.

use index_vec::IndexVec;

use super::symbols::Code;
use crate::alphabet::{CharSet, Letter};
use crate::grammar::model::Count;
use crate::id::id_type;

id_type! {
    /// A position in [`System::terms`]. A term is numbered after its parts.
    pub(crate) struct TermId;
}

id_type! {
    /// A position in [`System::bodies`].
    pub(crate) struct BodyId;
}

/// The term that matches the empty word.
pub(crate) const EMPTY: TermId = TermId::new(0);

/// The term that matches no word.
pub(crate) const NOTHING: TermId = TermId::new(1);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Empty,
    /// One of these [`Code`]s. The set is never empty.
    Set(CharSet),
    Then(TermId, TermId),
    Alt(Vec<TermId>),
    Repeat(TermId, Count),
    /// A recursive rule.
    Call(BodyId),
    Minus(TermId, TermId),
}

#[derive(Default)]
pub(crate) struct System {
    pub(super) terms: IndexVec<TermId, Term>,
    /// Whether each term matches the empty word.
    pub(super) nullable: IndexVec<TermId, bool>,
    /// The body of each recursive rule.
    pub(super) bodies: IndexVec<BodyId, TermId>,
    /// The letters of each term that is a set.
    pub(super) letters: IndexVec<TermId, Vec<Letter>>,
    /// The least symbol of each letter.
    pub(crate) codes: IndexVec<Letter, Code>,
}

impl System {
    /// Whether a term matches the empty word, going by what is known of its parts.
    pub(super) fn is_nullable(&self, term: &Term) -> bool {
        let nullable = &self.nullable;
        match *term {
            Term::Empty => true,
            Term::Set(_) => false,
            Term::Then(first, rest) => nullable[first] && nullable[rest],
            Term::Alt(ref choices) => choices.iter().any(|&choice| nullable[choice]),
            Term::Repeat(body, count) => count.min == 0 || nullable[body],
            Term::Call(body) => nullable[self.bodies[body]],
            Term::Minus(kept, taken) => nullable[kept] && !nullable[taken],
        }
    }

    pub(crate) fn spell(&self, path: &[Letter]) -> Vec<Code> {
        path.iter().map(|&letter| self.codes[letter]).collect()
    }
}
