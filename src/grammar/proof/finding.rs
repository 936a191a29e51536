//! What has been established about one pair of rules or modes.

use crate::alphabet::Word;
use crate::grammar::Parser;
use crate::grammar::pairing::{NEW, OLD};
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
        match (
            self.proven,
            self.shown.is_some() || self.only.iter().any(Option::is_some),
        ) {
            (_, true) => Verdict::Different,
            (true, _) => Verdict::Same,
            _ => Verdict::Undecided,
        }
    }

    /// Keeps a word of one side alone, if it is the least so far.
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
        let words = [OLD, NEW]
            .into_iter()
            .filter_map(|side| Some((side, self.only[side].as_ref()?)));
        let is_gain = |side: usize| self.leads_with_loss && side == NEW;
        let key = |&(side, word): &(usize, _)| {
            (
                self.in_tokens[side],
                is_gain(side),
                self.parsers[side].is_some(),
                order(word),
            )
        };
        words.min_by_key(key).map(|(side, _)| side)
    }

    pub(crate) fn witness(&self) -> Option<Witness> {
        let least = self
            .leading_side()
            .and_then(|side| Some((side, self.only[side].as_ref()?)));
        let plain = least.map(|(side, word)| {
            Witness::new(word.clone(), (side == OLD).into(), (side == NEW).into())
        });
        Some(Witness {
            shortest: self.shortest,
            ..self.shown.clone().or(plain)?
        })
    }

    pub(crate) fn relation(&self) -> Option<Relation> {
        match (self.only.each_ref().map(Option::is_some), self.within) {
            _ if self.verdict() == Verdict::Same => Some(Relation::Same),
            ([false, true], [true, _]) => Some(Relation::Subset),
            ([true, false], [_, true]) => Some(Relation::Superset),
            ([true, true], _) => self.overlap.map(|shared| {
                if shared {
                    Relation::Overlap
                } else {
                    Relation::Disjoint
                }
            }),
            _ => None,
        }
    }
}

/// A key that sorts words in witness order.
pub(crate) fn order(word: &Word) -> (usize, &[crate::alphabet::Symbol]) {
    (word.len(), word.symbols())
}
