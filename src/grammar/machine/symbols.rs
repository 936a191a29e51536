//! One numbering, in witness order, for all that two grammars can match: classes of characters,
//! atoms, and rules.

use std::collections::BTreeSet;

use crate::alphabet::Letter;
use crate::alphabet::{CharSet, Classes};
use crate::grammar::model::{Atom, AtomKind, Expr, RuleId};
use crate::grammar::pairing::Sides;

/// The number of a symbol. Sets of them are kept as [`CharSet`]s.
pub(crate) type Code = u32;

/// Codes start past ASCII, where the witness order of code points is their numeric order.
const FIRST: Code = 0x80;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning<'a> {
    /// A class of characters, by its least member.
    Char(u32),
    Atom(&'a Atom),
    /// A pair of rules, or past those a subtraction, that stands for all its words.
    Rule(RuleId),
}

pub(crate) struct Symbols {
    classes: Classes,
    atoms: Vec<Atom>,
    rules: usize,
}

impl Symbols {
    pub(crate) fn new(sides: Sides) -> Self {
        let (mut sets, mut atoms, mut has_wildcard) =
            (hashbrown::HashSet::new(), BTreeSet::new(), false);
        for rule in sides.iter().flat_map(|grammar| &grammar.rules) {
            rule.body.walk(&mut |expr| match expr {
                Expr::Chars(set) => _ = sets.insert(set),
                Expr::Atom(atom) => _ = atoms.insert(atom.clone()),
                Expr::TokenExcept(tokens) => {
                    atoms.extend(tokens.iter().cloned());
                    has_wildcard = true;
                }
                _ => {}
            });
        }
        for grammar in sides.iter().filter(|_| has_wildcard) {
            let unknown = grammar.vocabulary.is_empty().then_some("any-other-token");
            let names = grammar
                .vocabulary
                .iter()
                .map(|token| token.0.as_str())
                .chain(unknown);
            atoms.extend(names.map(|name| Atom::new(AtomKind::Token, name)));
        }
        let (universe, newline) = (CharSet::all(), CharSet::single(10));
        let classes = Classes::new(&universe, sets.into_iter().chain([&newline]));
        Self {
            classes,
            atoms: atoms.into_iter().collect(),
            rules: sides[0].rules.len(),
        }
    }

    pub(crate) fn chars(&self, set: &CharSet) -> CharSet {
        match set.ranges() {
            &[(low, high)] if low == high => CharSet::single(self.char(low)),
            _ => CharSet::from_ranges(
                self.classes
                    .letters(set)
                    .into_iter()
                    .map(|letter| (FIRST + letter.raw(), FIRST + letter.raw())),
            ),
        }
    }

    pub(crate) fn char(&self, code: u32) -> Code {
        FIRST + self.classes.letter(code).map_or(0, Letter::raw)
    }

    /// The first code that is not a class of characters.
    pub(crate) fn first_atom(&self) -> Code {
        FIRST + self.classes.len() as Code
    }

    pub(crate) fn atom(&self, atom: &Atom) -> Code {
        self.first_atom() + self.atoms.partition_point(|other| other < atom) as Code
    }

    pub(crate) fn tokens_except(&self, excluded: &[Atom]) -> CharSet {
        let wanted = |atom: &Atom| {
            atom.kind == AtomKind::Token && &*atom.name != "EOF" && !excluded.contains(atom)
        };
        let codes = (self.first_atom()..)
            .zip(&self.atoms)
            .filter(|(_, atom)| wanted(atom));
        CharSet::from_ranges(codes.map(|(code, _)| (code, code)))
    }

    pub(crate) fn rule(&self, pair: RuleId) -> Code {
        self.first_atom() + (self.atoms.len() + pair.index()) as Code
    }

    /// The first code that is free for other uses.
    pub(crate) fn end(&self) -> Code {
        self.rule(RuleId::new(self.rules))
    }

    pub(crate) fn meaning(&self, code: Code) -> Meaning<'_> {
        let Some(position) = code
            .checked_sub(self.first_atom())
            .map(|position| position as usize)
        else {
            return Meaning::Char(self.classes.representative(Letter::from_raw(code - FIRST)));
        };
        self.atoms.get(position).map_or_else(
            || Meaning::Rule(RuleId::new(position - self.atoms.len())),
            Meaning::Atom,
        )
    }
}
