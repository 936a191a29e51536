//! Running a text through the lexer and the parser of each side.

use super::speller::{Scanned, Speller};
use crate::grammar::model::{Atom, AtomKind, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::earley::{Parser, Piece};
use crate::grammar::proof::generated::job::Job;
use crate::limits::Budget;

/// The token that ends every input.
pub(super) const EOF: &str = "EOF";

/// The lexers and the parsers of both sides.
pub(super) struct Parsers<'j, 'a> {
    pub(super) job: &'j Job<'a>,
    pub(super) spellers: [Speller<'a>; 2],
    parsers: [Parser<'a>; 2],
}

impl<'j, 'a> Parsers<'j, 'a> {
    pub(super) fn new(job: &'j Job<'a>) -> Self {
        Self {
            job,
            spellers: job.sides.map(|side| Speller::new(side, job.budget)),
            parsers: job.sides.map(Parser::new),
        }
    }

    /// Whether each side accepts all of a text, if both can tell.
    pub(super) fn outcomes(
        &self,
        rules: [RuleId; 2],
        text: &[u32],
        budget: &mut Budget,
    ) -> Option<[bool; 2]> {
        let mut accepts = |side: usize| match self.spellers[side].scan(text) {
            Scanned::Tokens(tokens) => {
                let names = tokens.iter().map(|token| token.name.as_str());
                self.accepts_tokens(side, rules[side], names, budget)
            }
            Scanned::Error => Some(false),
            Scanned::Unknown => None,
        };
        Some([accepts(OLD)?, accepts(NEW)?])
    }

    /// Whether a rule accepts some tokens at the end of the input, if that can be told.
    pub(super) fn accepts_tokens<'n>(
        &self,
        side: usize,
        rule: RuleId,
        names: impl Iterator<Item = &'n str>,
        budget: &mut Budget,
    ) -> Option<bool> {
        let atoms = token_atoms(names.chain([EOF]));
        let input: Vec<Piece> = atoms.iter().map(Piece::Atom).collect();
        self.parsers[side].accepts(rule, &input, budget).ok()?
    }

    /// Whether surely no string of either rule begins with these tokens.
    pub(super) fn are_both_stuck(
        &self,
        rules: [RuleId; 2],
        names: &[&str],
        budget: &mut Budget,
    ) -> bool {
        let atoms = token_atoms(names.iter().copied());
        let input: Vec<Piece> = atoms.iter().map(Piece::Atom).collect();
        [OLD, NEW]
            .into_iter()
            .all(|side| self.parsers[side].may_go_on(rules[side], &input, budget) == Ok(false))
    }
}

fn token_atoms<'n>(names: impl Iterator<Item = &'n str>) -> Vec<Atom> {
    names.map(|name| Atom::new(AtomKind::Token, name)).collect()
}
