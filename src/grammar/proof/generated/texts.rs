//! Texts to try on the parsers of Lark and tree-sitter.

use index_vec::{IndexVec, index_vec};

use super::programs::{SPACE, Text, atoms, joinings, programs};
use super::rivals::Rivals;
use super::table::{external_code, external_token, has_external_token};
use super::tokens::Definition;
use super::vocabulary::Vocabulary;
use crate::alphabet::{Symbol, Word};
use crate::grammar::model::shape::Form;
use crate::grammar::model::{Atom, AtomKind, Count, Expr, Grammar, Role, RuleId};
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::sentences::{DOUBT, Sentences};
use crate::grammar::proof::lr::TokenId;
use crate::grammar::proof::terminals::least_match;
use crate::limits::Limits;

/// How many of the texts are also tried with white space after them.
const WITH_TRAILING_SPACE: usize = 4;

/// How many texts of a token are tried besides its least.
const SPECIAL_TEXTS: usize = 6;

/// How many of those are tried in one program.
const SUBSTITUTIONS: usize = 12;

/// The states for finding a text of a pattern that has assertions.
const SAMPLE_STATES: usize = 3_000;

/// One side with an atom for each token, and without all that is skipped or settles conflicts.
pub(super) fn over_tokens(vocabulary: &Vocabulary, side: usize) -> Grammar {
    let mut grammar = vocabulary.sides[side].clone();
    for (id, rule) in grammar.rules.iter_mut_enumerated() {
        rule.body = match rule.shape.take() {
            Some(shape) if vocabulary.is_used(side, id) => {
                expr_over_tokens(vocabulary, side, &shape.form)
            }
            _ => Expr::NOTHING,
        };
        rule.role = Role::Syntax;
        rule.pattern = None;
    }
    grammar
}

fn expr_over_tokens(vocabulary: &Vocabulary, side: usize, form: &Form) -> Expr {
    if let Some(token) = vocabulary.token(side, form) {
        return Expr::Atom(atom_of(token));
    }
    let children = form.children().iter();
    let parts = children.map(|child| expr_over_tokens(vocabulary, side, child));
    match form {
        Form::Rule(rule) => Expr::Rule(*rule),
        Form::Token(..) | Form::Text(_) => Expr::NOTHING,
        Form::Alt(_) => Expr::alt(parts),
        Form::Repeat(_) => Expr::seq(parts).repeat(Count::SOME),
        Form::Times(_, min, max) => Expr::seq(parts).repeat(Count::new(*min, Some(*max))),
        Form::Seq(_) | Form::Ranked(..) | Form::Marked(..) => Expr::seq(parts),
    }
}

/// The atom keeps the number of its token as its version, for [`token_of`].
fn atom_of(token: TokenId) -> Atom {
    Atom {
        version: u64::from(token.raw()),
        ..Atom::new(AtomKind::Token, &token.to_string())
    }
}

fn token_of(atom: &Atom) -> TokenId {
    TokenId::new(atom.version as usize)
}

/// The texts of the tokens of one side.
pub(super) struct Speller<'v, 'a> {
    vocabulary: &'v Vocabulary<'a>,
    side: usize,
    /// A shortest text of each token, if one is known.
    least: IndexVec<TokenId, Option<Text>>,
    /// For each token, texts of it that a change may have taken away or given to another.
    special: IndexVec<TokenId, Vec<Text>>,
    /// The texts that may stand between tokens, the plainest first.
    blanks: Vec<Text>,
}

impl<'v, 'a> Speller<'v, 'a> {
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
        let mut speller = Self {
            vocabulary,
            side,
            least: index_vec![None; vocabulary.len()],
            special: index_vec![Vec::new(); vocabulary.len()],
            blanks: Vec::new(),
        };
        for (token, definition) in vocabulary.all(side) {
            speller.least[token] = speller.least_text(token, definition, &limits);
            speller.special[token] = speller.special_texts(token, definition, rivals, suspects);
            if definition.is_extra || definition.is_separator {
                for text in speller.least[token].iter().chain(&speller.special[token]) {
                    if !has_external_token(text) {
                        speller.blanks.push(text.clone());
                    }
                }
            }
        }
        speller
            .blanks
            .sort_by_key(|blank| (blank != SPACE, blank.len()));
        speller
    }

    fn least_text(&self, token: TokenId, definition: &Definition, limits: &Limits) -> Option<Text> {
        if definition.has_no_text() {
            return Some(vec![external_code(token)]);
        }
        // What a token shares with itself is a shortest text of its NFA.
        let overlap = self.vocabulary.overlap([(self.side, token); 2]);
        if let Some(text) = &overlap.same
            && is_text_of(definition, text)
        {
            return Some(text.clone());
        }
        let least = least_match(&definition.pattern?.tree, limits)?;
        Some(least.chars().map(u32::from).collect())
    }

    fn special_texts(
        &self,
        token: TokenId,
        definition: &Definition,
        rivals: &Rivals,
        suspects: &[TokenId],
    ) -> Vec<Text> {
        let vocabulary = self.vocabulary;
        let other_side = 1 - self.side;

        // The texts that tell the two versions of the token apart.
        let finding = &vocabulary.findings[token];
        let shown = finding.shown.as_ref().map(|witness| &witness.word);
        let words = finding.only.iter().flatten().chain(shown);
        let mut texts: Vec<Text> = words.filter_map(|word| text_of(vocabulary, word)).collect();

        // A token that changed may end elsewhere in a longer text.
        if !finding.proven
            && let Some(least @ [.., last]) = self.least[token].as_deref()
        {
            texts.push([least, &[*last]].concat());
        }

        // The texts that it shares with a token that may take them on the other side.
        let changed = vocabulary
            .all(other_side)
            .map(|(other, _)| other)
            .filter(|&other| other != token)
            .filter(|&other| {
                !vocabulary.findings[other].proven || rivals.may_change_places(other, token)
            });
        let moved = suspects.iter().copied().filter(|&other| other != token);
        for other in changed.chain(moved) {
            let overlap = vocabulary.overlap([(other_side, other), (self.side, token)]);
            if let Some(text) = &overlap.same
                && !texts.contains(text)
                && is_text_of(definition, text)
            {
                texts.push(text.clone());
            }
        }
        texts.truncate(SPECIAL_TEXTS);
        texts
    }

    /// The texts of up to `count` programs of a rule. `grammar` is this side over tokens.
    pub(super) fn texts(
        &self,
        grammar: &Grammar,
        start: RuleId,
        edited: &[RuleId],
        count: usize,
    ) -> Vec<Text> {
        let has_special = |atom: &&Atom| !self.special[token_of(atom)].is_empty();
        let mut focus = edited.to_vec();
        for (id, rule) in grammar.rules.iter_enumerated() {
            if rule.body.atoms().iter().any(has_special) {
                focus.push(id);
            }
        }
        // Programs do without external tokens where they can, and above all without those that
        // have no text.
        let cost = |atom: &Atom| match &self.least[token_of(atom)] {
            None => 10 * DOUBT,
            Some(text) if has_external_token(text) => DOUBT / 4,
            Some(text) => text.len().max(1),
        };
        let sentences = Sentences::new(grammar, cost);
        let mut texts = Vec::new();
        for (turn, program) in programs(&sentences, start, &focus, count)
            .iter()
            .enumerate()
        {
            let tokens: Vec<TokenId> = atoms(program).map(token_of).collect();
            self.spell(&tokens, turn, &mut texts);
        }
        // A new token may take the white space at the end of a file.
        for position in 0..texts.len().min(WITH_TRAILING_SPACE) {
            for space in ['\n', ' '] {
                texts.push([&texts[position][..], &[space.into()]].concat());
            }
        }
        texts
    }

    /// Adds the texts of a string of tokens. There are too many ways to try all in each program,
    /// so `turn` chooses among the rarer ones.
    fn spell(&self, tokens: &[TokenId], turn: usize, texts: &mut Vec<Text>) {
        let least = tokens.iter().map(|&token| self.least[token].as_deref());
        let Some(parts) = least.collect::<Option<Vec<&[u32]>>>() else {
            return;
        };
        let may_follow_blank = |position: usize| {
            let definition = self.vocabulary.get(self.side, tokens[position]);
            definition.is_some_and(|own| !own.is_immediate() && !own.is_external)
        };
        let (blank, rarer_blanks) = match &self.blanks[..] {
            [first, rest @ ..] => (&first[..], rest),
            [] => (&[][..], &[][..]),
        };
        texts.extend(joinings(&parts, blank, may_follow_blank));

        let mut substitutions = Vec::new();
        for (position, &token) in tokens.iter().enumerate() {
            substitutions.extend(self.special[token].iter().map(|text| (position, text)));
        }
        let count = substitutions.len().min(SUBSTITUTIONS);
        for &(position, text) in substitutions.iter().cycle().skip(turn).take(count) {
            let mut parts = parts.clone();
            parts[position] = text;
            let joined = joinings(&parts, blank, may_follow_blank);
            texts.extend(joined.into_iter().take(1 + turn % 2));
        }

        if !rarer_blanks.is_empty() {
            let blank = &rarer_blanks[turn % rarer_blanks.len()];
            // The second joining is the one with the blank everywhere.
            texts.extend(joinings(&parts, blank, may_follow_blank).into_iter().nth(1));
        }
    }
}

/// Whether a text of the NFA of a token is one of the token. The NFA leaves out the assertions of
/// a pattern.
fn is_text_of(definition: &Definition, text: &[u32]) -> bool {
    if definition.pattern.is_some() {
        definition.matches(text)
    } else {
        !text.is_empty()
    }
}

/// A word as a text, unless it holds something that is neither a character nor an external token.
pub(super) fn text_of(vocabulary: &Vocabulary, word: &Word) -> Option<Text> {
    let code = |symbol: &Symbol| {
        let Some(name) = symbol.name() else {
            return symbol.code_point();
        };
        let name = name.strip_prefix('<')?.strip_suffix('>')?;
        let mut tokens = vocabulary.all(OLD).chain(vocabulary.all(NEW));
        let (token, _) = tokens.find(|(_, own)| own.is_external && own.name == name)?;
        Some(external_code(token))
    };
    word.symbols().iter().map(code).collect()
}

/// The reverse of [`text_of`].
pub(super) fn word_of(vocabulary: &Vocabulary, text: &[u32]) -> Word {
    let symbol = |&code: &u32| match external_token(code) {
        Some(token) => Symbol::new(&format!("<{}>", vocabulary.name(token))),
        None => Symbol::from_code_point(code),
    };
    Word::spaced(text.iter().map(symbol).collect(), false)
}
