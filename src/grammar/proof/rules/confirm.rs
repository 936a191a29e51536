//! Running a word of the machine on the plain parser of each side.

use super::context::Context;
use crate::alphabet::{Symbol, Word};
use crate::grammar::Notation;
use crate::grammar::machine::symbols::{Code, Meaning, Symbols};
use crate::grammar::model::graph::reach;
use crate::grammar::model::{Atom, AtomKind, RuleId};
use crate::grammar::pairing::{NEW, OLD, SIDES};
use crate::grammar::plain::earley::Piece;
use crate::limits::Budget;

/// The work for all the parsing of one search, in a rule that is regular, edited or asked about.
const PARSE_WORK: u64 = 60_000_000;

/// The same for a recursive rule that only uses what was edited.
const LITTLE_PARSE_WORK: u64 = 4_000_000;

/// What is put before the text of a terminal.
#[derive(Clone, Copy)]
enum Spacing {
    /// A space, where two words would otherwise run together.
    BetweenWords,
    None,
    /// This character, except at the start.
    Always(char),
}

const SPACINGS: [Spacing; 4] = [
    Spacing::BetweenWords,
    Spacing::None,
    Spacing::Always(' '),
    Spacing::Always('\n'),
];

/// The plain parsers for the two rules of a pair.
pub(super) struct PlainParsers<'p, 'a> {
    context: &'p Context<'a>,
    rules: [RuleId; 2],
    budget: Budget,
}

impl<'p, 'a> PlainParsers<'p, 'a> {
    pub(super) fn new(context: &'p Context<'a>, rules: [RuleId; 2]) -> Self {
        let work = if context.important[rules[OLD]] || context.is_regular(rules) {
            PARSE_WORK
        } else {
            LITTLE_PARSE_WORK
        };
        Self {
            context,
            rules,
            budget: context.budget.allowance(work),
        }
    }

    /// Whether each side accepts, if both can tell.
    pub(super) fn accept(&mut self, input: &[Piece]) -> Option<[bool; 2]> {
        // What one side describes in prose, the other may have spelled out.
        for piece in input {
            if let Piece::Atom(atom) = piece
                && atom.kind == AtomKind::Unknown
                && !SIDES.into_iter().all(|side| self.reaches(side, atom))
            {
                return None;
            }
        }
        let mut accepts = |side: usize| {
            let parser = self.context.parser(side);
            parser
                .accepts(self.rules[side], input, &mut self.budget)
                .ok()?
        };
        Some([accepts(OLD)?, accepts(NEW)?])
    }

    fn reaches(&self, side: usize, atom: &Atom) -> bool {
        let reached = reach(&self.context.graphs[side].uses, [self.rules[side]]);
        let has_atom = |rule| {
            self.context
                .body(side, rule)
                .contains_atom(|other| other == atom)
        };
        reached
            .indices()
            .any(|rule| reached[rule] && has_atom(rule))
    }
}

/// Whether a word has letters that stand for the texts of terminals.
pub(super) fn has_samples(symbols: &Symbols, word: &[Code]) -> bool {
    let mut atoms = word.iter().filter_map(|&code| symbols.as_atom(code));
    atoms.any(|atom| atom.kind == AtomKind::Sample)
}

/// What the parsers are given for a word. Terminals are spelled out, with each spacing in turn.
pub(super) fn inputs<'a>(symbols: &'a Symbols, word: &[Code]) -> Vec<Vec<Piece<'a>>> {
    if !has_samples(symbols, word) {
        return vec![spell(symbols, word, Spacing::None)];
    }
    let mut inputs = Vec::from(SPACINGS.map(|spacing| spell(symbols, word, spacing)));
    inputs.dedup();
    inputs
}

fn spell<'a>(symbols: &'a Symbols, word: &[Code], spacing: Spacing) -> Vec<Piece<'a>> {
    let mut input = Vec::new();
    for &code in word {
        match symbols.meaning(code) {
            Meaning::Atom(atom) if atom.kind == AtomKind::Sample => {
                let separator = spacing.between(&input, &atom.name);
                for c in separator.into_iter().chain(atom.name.chars()) {
                    input.push(Piece::Char(c.into()));
                }
            }
            Meaning::Atom(atom) => input.push(Piece::Atom(atom)),
            Meaning::Char(code_point) => input.push(Piece::Char(code_point)),
            Meaning::Rule(_) => {}
        }
    }
    input
}

impl Spacing {
    fn between(self, before: &[Piece], text: &str) -> Option<char> {
        let last = before.last()?;
        match self {
            Self::None => None,
            Self::Always(separator) => Some(separator),
            Self::BetweenWords => {
                let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
                let last = char::from_u32(last.code_point()?)?;
                (is_in_word(last) && text.starts_with(is_in_word)).then_some(' ')
            }
        }
    }
}

/// An input as reports show it: ANTLR's tokens by name, and any other atom in angle brackets.
pub(super) fn shown(context: &Context, input: &[Piece]) -> Word {
    let has_tokens = context.sides[OLD].notation == Notation::Antlr;
    let symbol = |piece: &Piece| match *piece {
        Piece::Char(code) => Symbol::from_code_point(code),
        Piece::Atom(atom) if has_tokens && atom.kind == AtomKind::Token => Symbol::new(&atom.name),
        Piece::Atom(atom) => Symbol::new(&format!("<{}>", atom.name)),
    };
    let spaced = has_tokens && input.iter().all(|piece| matches!(piece, Piece::Atom(_)));
    Word::spaced(input.iter().map(symbol).collect(), spaced)
}
