//! What has been established about one pair of rules or modes.

use crate::alphabet::{Symbol, Word};
use crate::grammar::Parser;
use crate::grammar::pairing::{NEW, OLD, SIDES};
use crate::question::{Relation, Verdict, Witness};

#[derive(Clone, Debug, Default)]
pub(crate) struct Finding {
    /// Whether the two are proven the same.
    pub(crate) proven: bool,
    /// For each side, a confirmed word that it alone has.
    pub(crate) only: [Option<Word>; 2],
    /// A confirmed witness that shows more than which side accepts.
    pub(crate) shown: Option<Witness>,
    /// The mode that a lexer must be in to read the witness, if no input is known that leads there.
    pub(crate) from_mode: Option<String>,
    /// Whether no shorter witness exists.
    pub(crate) shortest: bool,
    /// For each side, whether all its words are proven to be the other's too.
    pub(crate) within: [bool; 2],
    /// Whether they have a word in common, if that is known.
    pub(crate) overlap: Option<bool>,
    /// Why there is neither a proof nor a witness.
    pub(crate) reason: Option<String>,
    /// What a reader should know beside the witness, such as why it does not show that the rule is
    /// wider.
    pub(crate) note: Option<String>,
    /// For each word of `only`, whether it is made of the names of tokens.
    pub(crate) in_tokens: [bool; 2],
    /// For each word of `only`, the one parser of Lark that it holds for, if it does not hold for
    /// both.
    pub(crate) parsers: [Option<Parser>; 2],
    /// Whether the witness is the word that was lost, even if a shorter one was gained.
    pub(crate) leads_with_loss: bool,
    /// Whether a change to the lexer bears on this parser rule.
    pub(crate) is_through_lexer: bool,
}

impl Finding {
    pub(crate) fn same() -> Self {
        Self {
            proven: true,
            within: [true; 2],
            ..Self::default()
        }
    }

    pub(crate) fn undecided(reason: impl ToString) -> Self {
        Self {
            reason: Some(reason.to_string()),
            ..Self::default()
        }
    }

    pub(crate) fn verdict(&self) -> Verdict {
        if self.shown.is_some() || self.only.iter().any(Option::is_some) {
            Verdict::Different
        } else if self.proven {
            Verdict::Same
        } else {
            Verdict::Undecided
        }
    }

    /// Keeps a word of one side alone, if it is the least so far. Returns whether it is.
    pub(crate) fn record(&mut self, side: usize, word: Word) -> bool {
        let is_less = self.only[side]
            .as_ref()
            .is_none_or(|known| order(&word) < order(known));
        if is_less {
            self.only[side] = Some(word);
        }
        is_less
    }

    /// The side whose word makes the best witness: text before tokens, and one that holds for every
    /// parser.
    pub(crate) fn leading_side(&self) -> Option<usize> {
        let rank = |side: usize| {
            let is_passed_over = self.leads_with_loss && side == NEW;
            let is_for_one_parser = self.parsers[side].is_some();
            let word = self.only[side].as_ref().map(order);
            (
                self.in_tokens[side],
                is_passed_over,
                is_for_one_parser,
                word,
            )
        };
        let sides = SIDES.into_iter().filter(|&side| self.only[side].is_some());
        sides.min_by_key(|&side| rank(side))
    }

    pub(crate) fn witness(&self) -> Option<Witness> {
        let mut witness = match &self.shown {
            Some(shown) => shown.clone(),
            None => {
                let side = self.leading_side()?;
                let word = self.only[side].clone()?;
                Witness::new(word, (side == OLD).into(), (side == NEW).into())
            }
        };
        witness.shortest = self.shortest;
        Some(witness)
    }

    /// How the old language relates to the new, if that is known.
    pub(crate) fn relation(&self) -> Option<Relation> {
        if self.verdict() == Verdict::Same {
            return Some(Relation::Same);
        }
        match &self.only {
            [None, Some(_)] if self.within[OLD] => Some(Relation::Subset),
            [Some(_), None] if self.within[NEW] => Some(Relation::Superset),
            [Some(_), Some(_)] if self.overlap? => Some(Relation::Overlap),
            [Some(_), Some(_)] => Some(Relation::Disjoint),
            _ => None,
        }
    }
}

/// A key that sorts words in witness order.
pub(crate) fn order(word: &Word) -> (usize, &[Symbol]) {
    (word.len(), word.symbols())
}
