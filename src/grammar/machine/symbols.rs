//! One numbering, in witness order, for all that two grammars can match: classes of characters,
//! atoms, and rules.

use std::collections::BTreeSet;

use hashbrown::HashSet;

use crate::alphabet::{CharSet, Classes, Letter};
use crate::grammar::model::{Atom, AtomKind, Expr, Grammar, RuleId};
use crate::grammar::pairing::{OLD, Sides};
use crate::id::id_type;

id_type! {
    /// The number of a symbol. Sets of them are kept as [`CharSet`]s.
    pub(crate) struct Code;
}

impl Code {
    /// Codes start past ASCII, where the witness order of code points is their numeric order.
    const FIRST: Self = Self::new(0x80);

    /// The code that comes so many after this one.
    pub(super) fn plus(self, count: usize) -> Self {
        Self::new(self.index() + count)
    }

    pub(super) fn to_set(self) -> CharSet {
        CharSet::single(self.raw())
    }

    fn set_of(codes: impl Iterator<Item = Self>) -> CharSet {
        CharSet::from_ranges(codes.map(|code| (code.raw(), code.raw())))
    }

    /// The first code of a set in witness order.
    pub(crate) fn least_of(set: &CharSet) -> Option<Self> {
        set.least().map(Self::from_raw)
    }
}

/// What a [`Code`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning<'a> {
    /// A class of characters, by its least member.
    Char(u32),
    Atom(&'a Atom),
    /// A pair of rules, or past those a subtraction, that stands for all its words.
    Rule(RuleId),
}

/// The codes go to the classes first, then to the atoms, and then to the pairs of rules.
pub(crate) struct Symbols {
    classes: Classes,
    /// Sorted, so that the notes come last.
    atoms: Vec<Atom>,
    pair_count: usize,
}

impl Symbols {
    pub(crate) fn new(sides: Sides) -> Self {
        let mut sets = HashSet::new();
        let mut atoms = BTreeSet::new();
        let mut has_wildcard = false;
        for rule in sides.iter().flat_map(|grammar| &grammar.rules) {
            rule.body.walk(&mut |expr| match expr {
                Expr::Chars(set) => {
                    sets.insert(set);
                }
                Expr::Atom(atom) => {
                    atoms.insert(atom.clone());
                }
                Expr::TokenExcept(tokens) => {
                    atoms.extend(tokens.iter().cloned());
                    has_wildcard = true;
                }
                _ => {}
            });
        }
        if has_wildcard {
            atoms.extend(sides.into_iter().flat_map(all_tokens));
        }
        // A lexer may have to know where a line starts, even if no rule mentions a line break.
        let newline = CharSet::single('\n'.into());
        Self {
            classes: Classes::new(&CharSet::all(), sets.into_iter().chain([&newline])),
            atoms: atoms.into_iter().collect(),
            pair_count: sides[OLD].rules.len(),
        }
    }

    /// The codes of the classes that make up a set of characters.
    pub(crate) fn chars(&self, set: &CharSet) -> CharSet {
        // Most sets are one character of a literal.
        if let &[(low, high)] = set.ranges()
            && low == high
        {
            return self.char(low).to_set();
        }
        let classes = self.classes.letters(set).into_iter();
        Code::set_of(classes.map(|class| Code::FIRST.plus(class.index())))
    }

    /// The code of the class that a character is in.
    pub(crate) fn char(&self, code_point: u32) -> Code {
        Code::FIRST.plus(self.classes.letter(code_point).map_or(0, Letter::index))
    }

    /// The first code that is not a class of characters.
    pub(crate) fn first_atom(&self) -> Code {
        Code::FIRST.plus(self.classes.len())
    }

    pub(crate) fn atom(&self, atom: &Atom) -> Code {
        self.first_atom()
            .plus(self.atoms.partition_point(|other| other < atom))
    }

    pub(crate) fn tokens_except(&self, excluded: &[Atom]) -> CharSet {
        let atoms = self.atoms.iter().enumerate();
        let tokens = atoms.filter(|(_, atom)| atom.is_ordinary_token() && !excluded.contains(atom));
        Code::set_of(tokens.map(|(position, _)| self.first_atom().plus(position)))
    }

    pub(crate) fn rule(&self, pair: RuleId) -> Code {
        self.first_atom().plus(self.atoms.len() + pair.index())
    }

    /// The first code that is free for other uses.
    pub(crate) fn end(&self) -> Code {
        self.first_atom().plus(self.atoms.len() + self.pair_count)
    }

    pub(crate) fn meaning(&self, code: Code) -> Meaning<'_> {
        if code < self.first_atom() {
            let class = Letter::new(code.index() - Code::FIRST.index());
            return Meaning::Char(self.classes.representative(class));
        }
        let position = code.index() - self.first_atom().index();
        match self.atoms.get(position) {
            Some(atom) => Meaning::Atom(atom),
            None => Meaning::Rule(RuleId::new(position - self.atoms.len())),
        }
    }

    /// The atom that a code stands for, if it stands for one.
    pub(crate) fn as_atom(&self, code: Code) -> Option<&Atom> {
        match self.meaning(code) {
            Meaning::Atom(atom) => Some(atom),
            _ => None,
        }
    }
}

/// The tokens that a wildcard can match although no rule names them.
fn all_tokens(grammar: &Grammar) -> Vec<Atom> {
    let token = |name: &str| Atom::new(AtomKind::Token, name);
    if grammar.vocabulary.is_empty() {
        return vec![token("any-other-token")];
    }
    grammar
        .vocabulary
        .iter()
        .map(|(name, _)| token(name))
        .collect()
}
