//! A second opinion on each proof, from the plain parser and the plain lexer.
//!
//! The strings come from the syntax trees of both sides, so a machine that was built wrongly cannot
//! hide one. A string on which the two sides disagree overrules the proof. That is a fault of this
//! library, so a debug build panics.

use std::ops::Range;

use super::earley::Parser;
use super::scan::{Scanner, Token};
use super::sentences::{Dice, Sentence, Sentences, characters};
use crate::grammar::model::{Expr, RuleId};
use crate::grammar::pairing::{SIDES, Sides, opposite};
use crate::limits::Budget;

/// The work for all second opinions on one pair of grammars.
const WORK: u64 = if cfg!(debug_assertions) {
    40_000_000
} else {
    15_000_000
};

/// The least work that one opinion gets.
const LEAST_WORK: u64 = 100_000;

/// How many strings are made of one rule on each side.
pub(crate) const fn opinion_size() -> usize {
    if cfg!(debug_assertions) { 120 } else { 24 }
}

/// For a lexer: how many texts are made of one edited rule, and of all of them.
const TEXTS_PER_RULE: usize = opinion_size() / 4;
const MAX_TEXTS: usize = 20 * opinion_size();

/// How many shortest texts of a lexer's rules are tried besides.
const MAX_SHORTEST_TEXTS: usize = 10 * opinion_size();

/// The share of the work for one of so many opinions.
pub(crate) fn share(budget: &Budget, opinions: usize) -> Budget {
    budget.allowance((WORK / opinions.max(1) as u64).max(LEAST_WORK))
}

/// Variants of an expression, evenly chosen; random strings of it; and neighbours of those.
fn strings<'a>(sentences: &Sentences<'a>, expr: &'a Expr, count: usize) -> Vec<Sentence<'a>> {
    let variants = sentences.variants(expr);
    let step = variants.len().div_ceil(count.div_ceil(2)).max(1);
    let mut strings: Vec<Sentence> = variants.into_iter().step_by(step).collect();
    let mut dice = Dice::default();
    for round in 0..count.saturating_sub(strings.len()) {
        let mut string = Vec::new();
        let depth = 1 + round % 4;
        sentences.draw(expr, depth, &mut dice, &mut string);
        // The deeper half is damaged, by one piece too few or too many.
        if depth == 3 {
            string.pop();
        } else if depth == 4
            && let Some(&piece) = string.get(dice.below(string.len()))
        {
            string.push(piece);
        }
        if !strings.contains(&string) {
            strings.push(string);
        }
    }
    strings
}

/// The second opinion on claims about rules.
pub(crate) struct RuleOpinion<'a> {
    sentences: [Sentences<'a>; 2],
    parsers: [Parser<'a>; 2],
}

impl<'a> RuleOpinion<'a> {
    pub(crate) fn new(sides: Sides<'a>) -> Self {
        Self {
            sentences: sides.map(|side| Sentences::new(side, |_| 1)),
            parsers: sides.map(Parser::new),
        }
    }

    /// A string that one side alone accepts, although that side is said to lie `within` the other.
    pub(crate) fn objection(
        &self,
        rules: [RuleId; 2],
        within: [bool; 2],
        budget: &Budget,
    ) -> Option<(usize, Sentence<'a>)> {
        for side in SIDES {
            if !within[side] {
                continue;
            }
            let sentences = &self.sentences[side];
            let body = &sentences.grammar.rules[rules[side]].body;
            let mut budget = budget.clone();
            for string in strings(sentences, body, opinion_size()) {
                let mut accepts =
                    |side: usize| self.parsers[side].accepts(rules[side], &string, &mut budget);
                // The other side nearly always accepts, which saves the second parse.
                let Ok(other) = accepts(opposite(side)) else {
                    break;
                };
                if other == Some(false) && accepts(side) == Ok(Some(true)) {
                    return Some((side, string));
                }
            }
        }
        None
    }
}

/// A text that gives other tokens on the two sides, from a mode that is said to be the same.
///
/// `is_edited` tells the rules whose texts matter most. The others only give neighbours.
pub(crate) fn lexer_objection(
    sides: Sides,
    mode: &str,
    is_edited: impl Fn(usize, RuleId) -> bool,
    budget: Budget,
) -> Option<Vec<u32>> {
    let mut texts = Vec::new();
    let mut neighbours = Vec::new();
    for side in SIDES {
        let grammar = sides[side];
        let sentences = Sentences::new(grammar, |_| 1);
        for entry in &grammar.modes[grammar.mode(mode)?].entries {
            if let Some(shortest) = sentences.shortest(&entry.body) {
                neighbours.push(characters(&shortest));
            }
            if is_edited(side, entry.rule) && texts.len() < MAX_TEXTS {
                for string in strings(&sentences, &entry.body, TEXTS_PER_RULE) {
                    texts.push(characters(&string));
                }
            }
        }
    }

    let mut scanners = sides.map(|grammar| Scanner {
        grammar,
        predicates: true,
        budget: budget.clone(),
    });
    let mut dice = Dice::default();
    for text in texts
        .iter()
        .chain(neighbours.iter().take(MAX_SHORTEST_TEXTS))
    {
        let neighbour = neighbours.get(dice.below(neighbours.len())).unwrap_or(text);
        let inputs = [
            text.clone(),
            [&text[..], neighbour].concat(),
            [&neighbour[..], text].concat(),
            text.repeat(2),
        ];
        for input in inputs {
            let [old, new] = scanners
                .each_mut()
                .map(|scanner| tokens(scanner, mode, &input));
            if old? != new? {
                return Some(input);
            }
        }
    }
    None
}

/// Each token with its place. Where a lexical error lies is not compared.
fn tokens(scanner: &mut Scanner, mode: &str, input: &[u32]) -> Option<Vec<(String, Range<usize>)>> {
    let stream = scanner.scan(scanner.grammar.mode(mode)?, input).ok()?;
    let compared = |token: Token| {
        let span = if token.is_error() { 0..0 } else { token.span };
        (token.name, span)
    };
    Some(stream.tokens.into_iter().map(compared).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::pairing::OLD;
    use crate::grammar::{Grammar, Notation};

    #[test]
    fn a_false_claim_about_rules_meets_an_objection() {
        let narrowed = [
            ("a = 2*5DIGIT", "a = 2*4DIGIT"),
            ("a = %x61-7A", "a = %x61-79"),
            ("a = *(SP / \"(\" a \")\")", "a = *(SP / \"(\" [SP] \")\")"),
        ];
        for (old, new) in narrowed {
            let grammars = [old, new].map(|text| Grammar::parse(text, Notation::Abnf).unwrap());
            let opinion = RuleOpinion::new(grammars.each_ref());
            let rules = grammars.each_ref().map(|side| side.start.unwrap());
            let objecting_side = |within| {
                let (side, _) = opinion.objection(rules, within, &Budget::default())?;
                Some(side)
            };
            assert_eq!(objecting_side([true, true]), Some(OLD), "{old}");
            assert_eq!(objecting_side([false, true]), None, "{old}");
        }
    }

    #[test]
    fn a_false_claim_about_a_lexer_meets_an_objection() {
        let objects = |old: &str, new: &str| {
            let grammars = [old, new].map(|rules| {
                Grammar::parse(&format!("lexer grammar G; {rules}"), Notation::Antlr).unwrap()
            });
            let sides = grammars.each_ref();
            lexer_objection(sides, "DEFAULT_MODE", |_, _| true, Budget::default()).is_some()
        };
        assert!(objects("K: 'if'; N: [a-z]+;", "N: [a-z]+; K: 'if';"));
        assert!(objects("N: [a-z]+;", "N: [a-y]+;"));
        assert!(!objects(
            "N: [a-z]+; W: ' ' -> skip;",
            "N: [a-z] [a-z]*; W: ' '+ -> skip;"
        ));
    }
}
