//! What is known about one kind of parser, and trying texts on its two versions.

use hashbrown::HashSet;

use super::programs::Text;
use super::rivals::Doubt;
use super::table::{Table, has_external_token};
use crate::grammar::Parser;
use crate::grammar::model::RuleId;
use crate::grammar::pairing::{NEW, OLD};
use crate::grammar::plain::earley::{self, Piece};
use crate::limits::{Budget, Exhausted};

/// The work for running one text on one parser.
const RUN_WORK: u64 = 10_000_000;

/// The longest stretch that is cut out of a witness at once.
const LONGEST_CUT: usize = 12;

/// The two parsers of one kind.
pub(super) enum Parsers<'v, 'a> {
    Earley {
        parsers: [earley::Parser<'a>; 2],
        rules: [RuleId; 2],
    },
    Tables([Table<'v, 'a>; 2]),
}

impl Parsers<'_, '_> {
    /// Whether each side accepts, if both can tell.
    fn outcomes(
        &mut self,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<[bool; 2]>, Exhausted> {
        let mut outcomes = [false; 2];
        for side in [OLD, NEW] {
            // A text that takes too long is passed over, and the search goes on.
            let mut allowance = budget.allowance(RUN_WORK);
            let outcome = self.accepts(side, text, &mut allowance);
            budget.spend(256 + allowance.spent() as usize)?;
            let Ok(Some(accepts)) = outcome else {
                return Ok(None);
            };
            outcomes[side] = accepts;
        }
        Ok(Some(outcomes))
    }

    fn accepts(
        &mut self,
        side: usize,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<bool>, Exhausted> {
        match self {
            Self::Tables(tables) => tables[side].accepts(text, budget),
            Self::Earley { .. } if has_external_token(text) => Ok(None),
            Self::Earley { parsers, rules } => {
                let input: Vec<Piece> = text.iter().copied().map(Piece::Char).collect();
                parsers[side].accepts(rules[side], &input, budget)
            }
        }
    }

    /// Cuts stretches out of a text, from long to short, while the outcomes stay as they are.
    fn shrink(&mut self, mut text: Text, outcomes: [bool; 2], budget: &mut Budget) -> Text {
        for length in (1..=text.len().min(LONGEST_CUT)).rev() {
            let mut from = 0;
            while from + length <= text.len() {
                let shorter = [&text[..from], &text[from + length..]].concat();
                match self.outcomes(&shorter, budget) {
                    Ok(found) if found == Some(outcomes) => text = shorter,
                    Ok(_) => from += 1,
                    Err(_) => return text,
                }
            }
        }
        text
    }
}

/// The side that accepts, if just one does.
fn lone_acceptor(outcomes: [bool; 2]) -> Option<usize> {
    match outcomes {
        [true, false] => Some(OLD),
        [false, true] => Some(NEW),
        _ => None,
    }
}

/// What is known about one kind of parser.
pub(super) struct Claim<'v, 'a> {
    /// tree-sitter's tables count as [`Parser::Lalr`], which no report shows.
    pub(super) kind: Parser,
    /// Nothing if they could not be built.
    pub(super) parsers: Option<Parsers<'v, 'a>>,
    /// For each side, whether the other's parser is proven to accept all that its parser does.
    pub(super) within: [bool; 2],
    /// For each side, a text that its parser alone accepts.
    pub(super) only: [Option<Text>; 2],
    /// For each side, why `within` could not be proven.
    pub(super) doubts: [Option<Doubt>; 2],
    /// Whether some text is known that both accept.
    pub(super) has_shared_text: bool,
}

impl<'v, 'a> Claim<'v, 'a> {
    pub(super) fn new(kind: Parser, parsers: Option<Parsers<'v, 'a>>, within: [bool; 2]) -> Self {
        Self {
            kind,
            parsers,
            within,
            only: [None, None],
            doubts: [None, None],
            has_shared_text: false,
        }
    }

    /// Whether each side accepts, if that can be told within the budget.
    fn outcomes(&mut self, text: &[u32], mut budget: Budget) -> Option<[bool; 2]> {
        self.parsers.as_mut()?.outcomes(text, &mut budget).ok()?
    }

    /// Whether one side alone accepts a text.
    pub(super) fn confirms(&mut self, side: usize, text: &[u32], budget: &Budget) -> bool {
        self.outcomes(text, budget.clone()).and_then(lone_acceptor) == Some(side)
    }

    /// Runs a text on both parsers, and keeps what that shows.
    pub(super) fn try_text(&mut self, text: Text, budget: &Budget) {
        let Some(outcomes) = self.outcomes(&text, budget.clone()) else {
            return;
        };
        self.has_shared_text |= outcomes == [true; 2];
        if let Some(side) = lone_acceptor(outcomes) {
            self.add_witness(side, text);
        }
    }

    /// Tries texts until `side` has a witness and a shared text is known, or the budget runs out.
    pub(super) fn search(&mut self, side: usize, texts: Vec<Text>, budget: &mut Budget) {
        let mut seen = HashSet::new();
        for text in texts {
            if !seen.insert(text.clone()) {
                continue;
            }
            let Some(parsers) = &mut self.parsers else {
                return;
            };
            let Ok(outcomes) = parsers.outcomes(&text, budget) else {
                return;
            };
            self.has_shared_text |= outcomes == Some([true; 2]);
            // A text that was made from one side may turn out to be the other's alone.
            if let Some(outcomes) = outcomes
                && let Some(acceptor) = lone_acceptor(outcomes)
                && self.only[acceptor].is_none()
            {
                let text = parsers.shrink(text, outcomes, budget);
                self.add_witness(acceptor, text);
            }
            if self.only[side].is_some() && self.has_shared_text {
                return;
            }
        }
    }

    /// A witness overrules a proof, although there should never be both.
    fn add_witness(&mut self, side: usize, text: Text) {
        debug_assert!(
            !self.within[side],
            "the parsers contradict a proof on {text:?}"
        );
        self.within[side] = false;
        self.only[side].get_or_insert(text);
    }
}
