//! Texts to try on the parsers of Lark and tree-sitter.

use super::lark::match_end;
use super::nfa::Text;
use super::programs::{joinings, programs};
use super::rivals::Rivals;
use super::table::EXTERNAL;
use super::vocabulary::Vocabulary;
use crate::alphabet::{Symbol, Word};
use crate::grammar::model::shape::{Form, TokenKind};
use crate::grammar::model::{Atom, AtomKind, Count, Expr, Grammar, Role, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::earley::Piece;
use crate::grammar::plain::sentences::{DOUBT, Sentences};
use crate::grammar::proof::lr::TokenId;
use crate::grammar::proof::terminals::least_match;
use crate::limits::{Budget, Limits};

/// How many texts of a token are tried besides its least, and how many such substitutions in one
/// program.
const SPECIAL_TEXTS: usize = 6;
const SUBSTITUTIONS: usize = 12;

/// The states for finding a text of a pattern that has assertions.
const SAMPLE_STATES: usize = 3_000;

/// One side with the number of a token for each token, and without all that is skipped or settles
/// conflicts.
pub(super) fn over_tokens(vocabulary: &Vocabulary, side: usize) -> Grammar {
    fn expr(vocabulary: &Vocabulary, side: usize, form: &Form) -> Expr {
        if let Some(token) = vocabulary.token(side, form) {
            return Expr::Atom(Atom {
                version: token as u64,
                ..Atom::new(AtomKind::Token, &token.to_string())
            });
        }
        let parts = form
            .children()
            .iter()
            .map(|child| expr(vocabulary, side, child));
        match form {
            Form::Rule(rule) => Expr::Rule(*rule),
            Form::Alt(_) | Form::Token(..) | Form::Text(_) => Expr::alt(parts),
            Form::Repeat(_) => Expr::seq(parts).repeat(Count::SOME),
            Form::Times(_, min, max) => Expr::seq(parts).repeat(Count::new(*min, Some(*max))),
            Form::Seq(_) | Form::Ranked(..) | Form::Marked(..) => Expr::seq(parts),
        }
    }
    let mut grammar = vocabulary.sides[side].clone();
    for (id, rule) in grammar.rules.iter_mut_enumerated() {
        let shape = rule.shape.take().filter(|_| vocabulary.is_used(side, id));
        rule.body = shape.map_or(Expr::NOTHING, |shape| expr(vocabulary, side, &shape.form));
        (rule.role, rule.pattern) = (Role::Syntax, None);
    }
    grammar
}

/// The texts of the tokens of one side.
pub(super) struct Spelling<'v, 'a> {
    vocabulary: &'v Vocabulary<'a>,
    side: usize,
    least: Vec<Option<Text>>,
    /// For each token, texts of it that a change may have taken away or given to another.
    special: Vec<Vec<Text>>,
    /// The texts that may stand between tokens, the plainest first.
    blanks: Vec<Text>,
}

impl<'v, 'a> Spelling<'v, 'a> {
    /// `suspects` are the tokens that may be expected in new places.
    pub(super) fn new(
        vocabulary: &'v Vocabulary<'a>,
        side: usize,
        rivals: &Rivals,
        suspects: &[TokenId],
        limits: &Limits,
    ) -> Self {
        let limits = Limits {
            max_states: Some(SAMPLE_STATES),
            ..*limits
        };
        let mut spelling = Self {
            vocabulary,
            side,
            least: vec![None; vocabulary.len()],
            special: vec![Vec::new(); vocabulary.len()],
            blanks: Vec::new(),
        };
        for (token, version) in vocabulary.all(side) {
            let own = vocabulary
                .overlap([(side, token); 2])
                .same
                .clone()
                .filter(|text| spelling.matches(token, text));
            spelling.least[token] = match version.token.kind {
                TokenKind::External => Some(vec![EXTERNAL + token as u32]),
                _ => own.or_else(|| {
                    Some(
                        least_match(&version.pattern?.tree, &limits)?
                            .chars()
                            .map(u32::from)
                            .collect(),
                    )
                }),
            };
            let finding = &vocabulary.findings[token];
            let words = finding
                .only
                .iter()
                .flatten()
                .chain(finding.shown.as_ref().map(|witness| &witness.word));
            let mut special: Vec<Text> =
                words.filter_map(|word| text_of(vocabulary, word)).collect();
            if let Some(least @ [.., last]) =
                spelling.least[token].as_deref().filter(|_| !finding.proven)
            {
                special.push([least, &[*last]].concat());
            }
            let others = vocabulary
                .all(1 - side)
                .map(|(other, _)| other)
                .filter(|&other| other != token);
            let is_suspect = |&other: &TokenId| {
                !vocabulary.findings[other].proven || rivals.may_change_places(other, token)
            };
            for other in others
                .filter(is_suspect)
                .chain(suspects.iter().copied().filter(|&other| other != token))
            {
                let same = vocabulary
                    .overlap([(1 - side, other), (side, token)])
                    .same
                    .clone();
                special.extend(
                    same.filter(|text| !special.contains(text) && spelling.matches(token, text)),
                );
            }
            special.truncate(SPECIAL_TEXTS);
            if version.is_extra || version.is_separator {
                spelling.blanks.extend(
                    spelling.least[token]
                        .iter()
                        .chain(&special)
                        .filter(|text| text.iter().all(|&code| code < EXTERNAL))
                        .cloned(),
                );
            }
            spelling.special[token] = special;
        }
        spelling
            .blanks
            .sort_by_key(|blank| (*blank != [32], blank.len()));
        spelling
    }

    fn matches(&self, token: TokenId, text: &[u32]) -> bool {
        let Some(version) = self
            .vocabulary
            .get(self.side, token)
            .filter(|version| version.pattern.is_some())
        else {
            return !text.is_empty();
        };
        match_end(version, text, 0, &mut Budget::default()) == Ok(Some(text.len()))
    }

    /// The texts of up to `count` programs of a rule. `grammar` is this side over tokens.
    pub(super) fn texts(
        &self,
        grammar: &Grammar,
        start: RuleId,
        edited: &[RuleId],
        count: usize,
    ) -> Vec<Text> {
        let cost = |atom: &Atom| match self.least[atom.version as usize].as_deref() {
            None => 10 * DOUBT,
            Some(&[code]) if code >= EXTERNAL => DOUBT / 4,
            Some(text) => text.len().max(1),
        };
        let mut focus = edited.to_vec();
        for (id, rule) in grammar.rules.iter_enumerated() {
            if rule
                .body
                .atoms()
                .iter()
                .any(|atom| !self.special[atom.version as usize].is_empty())
            {
                focus.push(id);
            }
        }
        let (sentences, mut texts) = (Sentences::new(grammar, cost), Vec::new());
        for (number, program) in programs(&sentences, start, &focus, count)
            .iter()
            .enumerate()
        {
            let tokens = program.iter().filter_map(|piece| {
                if let Piece::Atom(atom) = piece {
                    Some(atom.version as TokenId)
                } else {
                    None
                }
            });
            self.spell(&tokens.collect::<Vec<_>>(), number, &mut texts);
        }
        texts
    }

    /// Adds the texts of a string of tokens. `turn` chooses among the rarer ways.
    fn spell(&self, tokens: &[TokenId], turn: usize, texts: &mut Vec<Text>) {
        let Some(parts) = tokens
            .iter()
            .map(|&token| self.least[token].as_deref())
            .collect::<Option<Vec<_>>>()
        else {
            return;
        };
        let may_follow_blank = |position: usize| {
            self.vocabulary
                .get(self.side, tokens[position])
                .is_some_and(|own| !own.is_immediate() && !own.is_external)
        };
        let blank = self.blanks.first().map_or(&[][..], |blank| blank);
        texts.extend(joinings(&parts, blank, may_follow_blank));
        let mut substitutions = Vec::new();
        for (position, &token) in tokens.iter().enumerate() {
            substitutions.extend(self.special[token].iter().map(|text| (position, text)));
        }
        for (position, text) in substitutions
            .iter()
            .cycle()
            .skip(turn)
            .take(substitutions.len().min(SUBSTITUTIONS))
        {
            let mut parts = parts.clone();
            parts[*position] = text;
            texts.extend(
                joinings(&parts, blank, may_follow_blank)
                    .into_iter()
                    .take(1 + turn % 2),
            );
        }
        if self.blanks.len() > 1 {
            let other = &self.blanks[1 + turn % (self.blanks.len() - 1)];
            texts.extend(
                joinings(&parts, other, may_follow_blank)
                    .into_iter()
                    .skip(1)
                    .take(1),
            );
        }
    }
}

/// A word as a text, unless it holds something that is no external token.
pub(super) fn text_of(vocabulary: &Vocabulary, word: &Word) -> Option<Text> {
    let code = |symbol: &Symbol| {
        let Some(name) = symbol.name() else {
            return symbol.code_point();
        };
        let name = name.strip_prefix('<')?.strip_suffix('>')?;
        let mut versions = vocabulary.all(OLD).chain(vocabulary.all(NEW));
        versions
            .find(|(_, version)| version.is_external && version.name == name)
            .map(|(token, _)| EXTERNAL + token as u32)
    };
    word.symbols().iter().map(code).collect()
}

pub(super) fn word_of(vocabulary: &Vocabulary, text: &[u32]) -> Word {
    let symbol = |&code: &u32| match code.checked_sub(EXTERNAL) {
        Some(token) => Symbol::new(&format!("<{}>", vocabulary.name(token as TokenId))),
        None => Symbol::from_code_point(code),
    };
    Word::spaced(text.iter().map(symbol).collect(), false)
}
