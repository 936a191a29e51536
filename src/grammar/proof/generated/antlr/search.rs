//! The search for programs that one side alone accepts.

use super::parsers::{EOF, Parsers};
use super::speller::{Effort, Scanned, Substitution, Token};
use crate::alphabet::{Symbol, Word};
use crate::grammar::model::{Atom, Role, Rule, RuleId};
use crate::grammar::pairing::OLD;
use crate::grammar::plain::sentences::{DOUBT, Sentences};
use crate::grammar::proof::finding::Finding;
use crate::grammar::proof::generated::programs::{Text, atoms, programs};
use crate::grammar::proof::lexer;
use crate::limits::Budget;

/// How many programs are made for one entry rule.
const PROGRAMS: usize = 400;

/// How many texts all searches of a side may try, and how many of the first are spelled thoroughly.
const TRIES: usize = 150;
const THOROUGH_TRIES: usize = 15;

/// How many special texts are tried in one program.
const SUBSTITUTIONS: usize = 15;

/// The work for all the parsing of one side's searches.
const SEARCH_WORK: u64 = 60_000_000;

/// The searches of one side, which share their limits.
pub(super) struct Search<'s, 'a> {
    parsers: &'s Parsers<'s, 'a>,
    side: usize,
    /// Tokens, each with a text of it that the other side's lexer reads otherwise.
    special: Vec<Token>,
    tries: usize,
    budget: Budget,
}

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(parsers: &'s Parsers<'s, 'a>, side: usize, lexer: &lexer::Findings) -> Self {
        let mut special = Vec::new();
        for word in witnesses(lexer) {
            let text: Text = word
                .symbols()
                .iter()
                .filter_map(Symbol::code_point)
                .collect();
            if let Scanned::Tokens(tokens) = parsers.spellers[side].scan(&text) {
                special.extend(tokens);
            }
        }
        special.sort_by(|one, other| (one.text.len(), one).cmp(&(other.text.len(), other)));
        special.dedup();
        Self {
            parsers,
            side,
            special,
            tries: 0,
            budget: parsers.job.budget.allowance(SEARCH_WORK),
        }
    }

    /// Gives the finding about an entry rule a text that this side alone accepts, if it finds one.
    pub(super) fn run(&mut self, rules: [RuleId; 2], finding: &mut Finding) {
        let Self { parsers, side, .. } = *self;
        if self.tries >= TRIES || !parsers.job.holds_for_both(rules, Rule::is_written) {
            return;
        }
        let speller = &parsers.spellers[side];
        let cost = |atom: &Atom| {
            let has_text = speller.has_plain_rule(&atom.name) || &*atom.name == EOF;
            if has_text { 1 } else { DOUBT }
        };
        let sentences = Sentences::new(parsers.job.sides[side], cost);
        for program in programs(&sentences, rules[side], &self.focus(finding), PROGRAMS) {
            let mut tokens: Vec<&str> = atoms(&program).map(|atom| &*atom.name).collect();
            tokens.retain(|&token| token != EOF);
            let substitutions = substitutions(&self.special, &tokens);
            // The other side has these tokens too, so only a special text could be rejected.
            if substitutions.is_empty() && finding.within[side] {
                continue;
            }
            for substitution in substitutions.into_iter().map(Some).chain([None]) {
                self.tries += 1;
                let effort = if self.tries < THOROUGH_TRIES {
                    Effort::Thorough
                } else {
                    Effort::Quick
                };
                if let Some(text) = speller.spell(&tokens, substitution, effort)
                    && let Some(accepts) = parsers.outcomes(rules, &text, &mut self.budget)
                {
                    if accepts == [true; 2] {
                        finding.overlap.get_or_insert(true);
                    }
                    if accepts[side] && !accepts[1 - side] {
                        finding.only[side] = Some(Word::from_code_points(text));
                        finding.leads_with_loss = true;
                        finding.shortest = false;
                        return;
                    }
                }
                if self.tries >= TRIES {
                    return;
                }
            }
        }
    }

    /// The parser rules that use a special token and, unless the rules are proven to lose nothing,
    /// those that were edited.
    fn focus(&self, finding: &Finding) -> Vec<RuleId> {
        let is_special = |atom: &&Atom| self.special.iter().any(|token| token.name == *atom.name);
        let mut focus = Vec::new();
        for (id, rule) in self.parsers.job.sides[self.side].rules.iter_enumerated() {
            if rule.role != Role::Syntax {
                continue;
            }
            let is_suspect = !finding.within[self.side] && self.is_edited(id);
            if is_suspect || rule.body.atoms().iter().any(is_special) {
                focus.push(id);
            }
        }
        focus
    }

    /// A rule without a partner counts as edited.
    fn is_edited(&self, rule: RuleId) -> bool {
        let job = self.parsers.job;
        let Some(partner) = job.pairing.partner(self.side, rule) else {
            return true;
        };
        let pair = if self.side == OLD {
            [rule, partner]
        } else {
            [partner, rule]
        };
        job.pairing.is_edited(job.sides, pair)
    }
}

/// The texts that the two lexers are known to read differently.
fn witnesses(lexer: &lexer::Findings) -> Vec<&Word> {
    let mut words = Vec::new();
    for finding in lexer.rules.iter().flat_map(|rules| rules.values()) {
        words.extend(finding.only.iter().flatten());
    }
    for (_, mode) in &lexer.modes {
        if let Some(witness) = &mode.shown {
            words.push(&witness.word);
        }
    }
    words
}

/// The first few ways to give one token of a program a special text.
fn substitutions<'t>(special: &'t [Token], tokens: &[&str]) -> Vec<Substitution<'t>> {
    let mut all = Vec::new();
    for (position, &name) in tokens.iter().enumerate() {
        for token in special.iter().filter(|token| token.name == name) {
            all.push(Substitution {
                position,
                text: &token.text,
            });
        }
    }
    all.truncate(SUBSTITUTIONS);
    all
}
