//! A second opinion on each proof, from the plain parser and the plain lexer.
//!
//! The strings come from the syntax trees of both sides, so a machine that was built wrongly cannot
//! hide one. A string on which the two sides disagree overrules the proof. That is a fault of this
//! library, so a debug build panics.

use std::ops::Range;

use super::earley::Parser;
use super::scan::Scanner;
use super::sentences::{Dice, Sentence, Sentences, characters};
use crate::grammar::model::{Expr, RuleId};
use crate::grammar::pairing::{NEW, OLD, Sides};
use crate::limits::Budget;

/// The work for all second opinions on one pair of grammars, and the least that one of them gets.
const WORK: u64 = if cfg!(debug_assertions) {
    40_000_000
} else {
    15_000_000
};
const LEAST_WORK: u64 = 100_000;

/// How many strings are made of one rule on each side.
pub(crate) const fn opinion_size() -> usize {
    if cfg!(debug_assertions) { 120 } else { 24 }
}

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
        sentences.draw(expr, 1 + round % 4, &mut dice, &mut string);
        match round % 4 {
            2 => _ = string.pop(),
            3 => string.extend(string.get(dice.below(string.len())).copied()),
            _ => {}
        }
        if !strings.contains(&string) {
            strings.push(string);
        }
    }
    strings
}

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
        for side in [OLD, NEW].into_iter().filter(|&side| within[side]) {
            let (sentences, mut budget) = (&self.sentences[side], budget.clone());
            for string in strings(
                sentences,
                &sentences.grammar.rules[rules[side]].body,
                opinion_size(),
            ) {
                let mut accepts =
                    |side: usize| self.parsers[side].accepts(rules[side], &string, &mut budget);
                let Ok(other) = accepts(1 - side) else { break };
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
    let (mut texts, mut neighbours) = (Vec::new(), Vec::new());
    for side in [OLD, NEW] {
        let (grammar, sentences) = (sides[side], Sentences::new(sides[side], |_| 1));
        for entry in &grammar.modes[grammar.mode(mode)?].entries {
            neighbours.extend(
                sentences
                    .shortest(&entry.body)
                    .map(|text| characters(&text)),
            );
            if is_edited(side, entry.rule) && texts.len() < 20 * opinion_size() {
                texts.extend(
                    strings(&sentences, &entry.body, opinion_size() / 4)
                        .iter()
                        .map(|text| characters(text)),
                );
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
        .chain(neighbours.iter().take(10 * opinion_size()))
    {
        let other = neighbours.get(dice.below(neighbours.len())).unwrap_or(text);
        for input in [
            text.clone(),
            [&text[..], other].concat(),
            [&other[..], text].concat(),
            text.repeat(2),
        ] {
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
    let tokens = scanner
        .scan(scanner.grammar.mode(mode)?, input)
        .ok()?
        .tokens
        .into_iter();
    Some(
        tokens
            .map(|token| {
                (
                    token.name,
                    if token.action.is_some() {
                        token.span
                    } else {
                        0..0
                    },
                )
            })
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::{Grammar, Notation};

    #[test]
    fn a_false_claim_about_rules_meets_an_objection() {
        let pairs = [
            ("a = 2*5DIGIT", "a = 2*4DIGIT"),
            ("a = %x61-7A", "a = %x61-79"),
            ("a = *(SP / \"(\" a \")\")", "a = *(SP / \"(\" [SP] \")\")"),
        ];
        for (old, new) in pairs {
            let grammars = [old, new].map(|text| Grammar::parse(text, Notation::Abnf).unwrap());
            let (opinion, rules) = (
                RuleOpinion::new(grammars.each_ref()),
                grammars.each_ref().map(|side| side.start.unwrap()),
            );
            let side = |within| {
                opinion
                    .objection(rules, within, &Budget::default())
                    .map(|objection| objection.0)
            };
            assert_eq!(
                (side([true, true]), side([false, true])),
                (Some(OLD), None),
                "{old}"
            );
        }
    }

    #[test]
    fn a_false_claim_about_a_lexer_meets_an_objection() {
        let objection = |old: &str, new: &str| {
            let grammars = [old, new].map(|rules| {
                Grammar::parse(&format!("lexer grammar G; {rules}"), Notation::Antlr).unwrap()
            });
            lexer_objection(
                grammars.each_ref(),
                "DEFAULT_MODE",
                |_, _| true,
                Budget::default(),
            )
        };
        assert!(objection("K: 'if'; N: [a-z]+;", "N: [a-z]+; K: 'if';").is_some());
        assert!(objection("N: [a-z]+;", "N: [a-y]+;").is_some());
        assert!(
            objection(
                "N: [a-z]+; W: ' ' -> skip;",
                "N: [a-z] [a-z]*; W: ' '+ -> skip;"
            )
            .is_none()
        );
    }
}
