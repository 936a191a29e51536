//! Making the terms of a [`System`], each once and in a normal form.

use std::ops::Index;

use hashbrown::HashMap;

use super::symbols::Code;
use super::system::{BodyId, EMPTY, NOTHING, System, Term, TermId};
use crate::alphabet::{CharSet, Classes, Letter};
use crate::grammar::model::Count;
use crate::limits::{Budget, Exhausted};

/// What a system is built for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Notes are letters. So are subtractions, since they cannot be worked out on letters that
    /// stand for words.
    Proof,
    /// Notes are left out, so that every word is one that a parser can be given.
    Search,
    /// Notes are letters, and alternatives keep their order, on which non-greedy loops depend.
    Lexer,
}

/// A recursive rule: where its body is kept, and the term that calls it.
#[derive(Clone, Copy)]
pub(super) struct Recursive {
    pub(super) body: BodyId,
    pub(super) call: TermId,
}

/// A system under construction.
pub(super) struct Terms {
    pub(super) purpose: Purpose,
    /// The codes before this one are characters.
    first_atom: Code,
    system: System,
    ids: HashMap<Term, TermId>,
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.system.terms[id]
    }
}

impl Terms {
    pub(super) fn new(purpose: Purpose, first_atom: Code) -> Self {
        let mut terms = Self {
            purpose,
            first_atom,
            system: System::default(),
            ids: HashMap::new(),
        };
        // These are `EMPTY` and `NOTHING`.
        terms.intern(Term::Empty);
        terms.intern(Term::Alt(Vec::new()));
        terms
    }

    /// The id that the next new term will get.
    pub(super) fn next_id(&self) -> TermId {
        self.system.terms.next_idx()
    }

    /// How many terms there are from this one on.
    pub(super) fn count_since(&self, first: TermId) -> usize {
        self.system.terms.len() - first.index()
    }

    pub(super) fn intern(&mut self, term: Term) -> TermId {
        if let Some(&id) = self.ids.get(&term) {
            return id;
        }
        self.system.nullable.push(self.system.is_nullable(&term));
        let id = self.system.terms.push(term.clone());
        self.ids.insert(term, id);
        id
    }

    pub(super) fn set(&mut self, codes: CharSet) -> TermId {
        if codes.is_empty() {
            return NOTHING;
        }
        self.intern(Term::Set(codes))
    }

    pub(super) fn then(&mut self, first: TermId, rest: TermId) -> TermId {
        match (first, rest) {
            (NOTHING, _) | (_, NOTHING) => NOTHING,
            (EMPTY, only) | (only, EMPTY) => only,
            _ => self.intern(Term::Then(first, rest)),
        }
    }

    pub(super) fn repeat(&mut self, body: TermId, mut count: Count) -> TermId {
        count.lazy &= self.purpose == Purpose::Lexer;
        match (body, count.min, count.max) {
            (EMPTY, ..) | (NOTHING, 0, _) | (_, _, Some(0)) => EMPTY,
            (NOTHING, ..) | (_, 1, Some(1)) => body,
            _ => self.intern(Term::Repeat(body, count)),
        }
    }

    /// A choice, in which neighbouring sets become one.
    pub(super) fn alt(&mut self, mut choices: Vec<TermId>) -> TermId {
        choices.retain(|&choice| choice != NOTHING);
        if self.purpose != Purpose::Lexer {
            // The order does not matter, so all the sets can be neighbours.
            choices.sort_unstable_by_key(|&id| (!matches!(self[id], Term::Set(_)), id));
            choices.dedup();
        }
        let mut merged = Vec::new();
        // The ranges of the sets since the last choice of another kind.
        let mut ranges = Vec::new();
        for choice in choices {
            if let Term::Set(set) = &self[choice]
                && self.may_merge(set)
            {
                ranges.extend_from_slice(set.ranges());
            } else {
                merged.extend(self.take_set(&mut ranges));
                merged.push(choice);
            }
        }
        merged.extend(self.take_set(&mut ranges));
        match merged[..] {
            [only] => only,
            _ => self.intern(Term::Alt(merged)),
        }
    }

    /// A lexer moves past a note without input, so there only sets of characters may be merged.
    fn may_merge(&self, set: &CharSet) -> bool {
        let (lowest, _) = set.ranges()[0];
        self.purpose != Purpose::Lexer || Code::from_raw(lowest) < self.first_atom
    }

    /// Empties a list of ranges into a term, if it has any.
    fn take_set(&mut self, ranges: &mut Vec<(u32, u32)>) -> Option<TermId> {
        if ranges.is_empty() {
            return None;
        }
        Some(self.set(CharSet::from_ranges(ranges.drain(..))))
    }

    /// A new recursive rule. It matches nothing until it is [defined](Self::define).
    pub(super) fn declare(&mut self) -> Recursive {
        let body = self.system.bodies.push(NOTHING);
        Recursive {
            body,
            call: self.intern(Term::Call(body)),
        }
    }

    pub(super) fn define(&mut self, rule: Recursive, body: TermId) {
        self.system.bodies[rule.body] = body;
    }

    pub(super) fn body(&self, rule: Recursive) -> TermId {
        self.system.bodies[rule.body]
    }

    /// Works out anew which of the terms from `first` on match the empty word. They were made while
    /// the rules that they call still matched nothing.
    pub(super) fn settle_nullable(
        &mut self,
        first: TermId,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        loop {
            budget.spend(self.count_since(first))?;
            let mut changed = false;
            for id in (first.index()..self.system.terms.len()).map(TermId::new) {
                let nullable = self.system.is_nullable(&self[id]);
                changed |= nullable != self.system.nullable[id];
                self.system.nullable[id] = nullable;
            }
            if !changed {
                return Ok(());
            }
        }
    }

    /// Splits the symbols into the letters that the terms can tell apart, each of `apart` being one
    /// of its own.
    pub(super) fn finish(self, apart: &[Code]) -> System {
        let mut system = self.system;
        let apart: Vec<CharSet> = apart.iter().map(|code| code.to_set()).collect();
        let mut sets = Vec::new();
        for term in &system.terms {
            if let Term::Set(set) = term {
                sets.push(set);
            }
        }
        sets.extend(&apart);
        let universe = CharSet::from_ranges(sets.iter().flat_map(|set| set.ranges()).copied());
        let classes = Classes::new(&universe, sets);

        let letters_of = |term: &Term| match term {
            Term::Set(set) => classes.letters(set),
            _ => Vec::new(),
        };
        system.letters = system.terms.iter().map(letters_of).collect();
        system.codes = Letter::all(classes.len())
            .map(|letter| Code::from_raw(classes.representative(letter)))
            .collect();
        system
    }
}
