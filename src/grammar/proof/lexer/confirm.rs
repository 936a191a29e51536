//! Running an input on the plain lexer of each side, and judging whether the two surely differ.
//!
//! An action may hold code that is not modelled. A difference counts only if no such code could
//! make it go away.

use super::lexers::{Lexers, ModeId, Text};
use crate::alphabet::Word;
use crate::grammar::model::{Action, Emit};
use crate::grammar::pairing::{NEW, OLD, opposite};
use crate::grammar::plain::scan::{Scanner, Stream, Token};
use crate::question::{Outcome, Witness};

/// The work for one run of the plain lexer.
const SCAN_WORK: u64 = 20_000_000;

/// The plain lexers of both sides.
#[derive(Clone, Copy)]
pub(super) struct PlainLexers<'a> {
    pub(super) lexers: &'a Lexers<'a>,
}

impl<'a> PlainLexers<'a> {
    /// The witness that an input is, if its tokens surely differ when it is read from this mode.
    pub(super) fn witness(self, mode: ModeId, input: Text) -> Option<Witness> {
        let mut shown = None;
        for &predicates in self.valuations() {
            let streams = self.streams(mode, &input, predicates)?;
            if !self.differ(&streams) {
                return None;
            }
            shown.get_or_insert(streams);
        }
        Some(witness_of(input, shown?))
    }

    /// The mode that an input leads to from the initial one, if it is the same on both sides.
    pub(super) fn mode_after(self, input: &[u32]) -> Option<ModeId> {
        let predicates = true;
        let [old, new] = self.streams(ModeId::INITIAL, input, predicates)?;
        let (old, new) = old.mode.zip(new.mode)?;
        let sides = self.lexers.sides;
        let is_same = sides[OLD].modes[old].name == sides[NEW].modes[new].name;
        is_same.then_some(ModeId::new(old))
    }

    /// Whether a rule of this side wins a text with a match of this length, and its partner surely
    /// does not.
    pub(super) fn wins_alone(
        self,
        side: usize,
        mode: ModeId,
        line_start: bool,
        text: &[u32],
        length: usize,
    ) -> bool {
        self.valuations().iter().all(|&predicates| {
            let winner = |side: usize| {
                let mode = self.lexers.own_mode(side, mode).unwrap_or_default();
                self.scanner(side, predicates)
                    .winner(mode, line_start, text, Some(length))
            };
            match (winner(side), winner(opposite(side))) {
                (Ok(Some(_)), Ok(None)) => true,
                (Ok(Some(own)), Ok(Some(other))) => {
                    self.lexers.pairing.partner(side, own.entry.rule) != Some(other.entry.rule)
                        && !self.is_doubtful(side, &own.entry.action)
                        && !self.is_doubtful(opposite(side), &other.entry.action)
                }
                _ => false,
            }
        })
    }

    /// A difference counts only if it shows both when all predicates hold and when none does.
    fn valuations(self) -> &'static [bool] {
        if self.lexers.has_predicates {
            &[true, false]
        } else {
            &[true]
        }
    }

    fn scanner(self, side: usize, predicates: bool) -> Scanner<'a> {
        Scanner {
            grammar: self.lexers.sides[side],
            predicates,
            budget: self.lexers.budget.allowance(SCAN_WORK),
        }
    }

    fn streams(self, mode: ModeId, input: &[u32], predicates: bool) -> Option<[Stream<'a>; 2]> {
        let scan = |side| {
            let mode = self.lexers.own_mode(side, mode)?;
            self.scanner(side, predicates).scan(mode, input).ok()
        };
        Some([scan(OLD)?, scan(NEW)?])
    }

    /// Whether an action is code that may emit anything, and that the other side does not have.
    fn is_doubtful(self, side: usize, action: &Action) -> bool {
        (action.uncertain || action.rewinds)
            && !self.lexers.actions[opposite(side)].contains(action)
    }

    /// Whether two streams surely differ. That is judged at the first place where they seem to.
    fn differ(self, [old_stream, new_stream]: &[Stream; 2]) -> bool {
        let pairs = old_stream.tokens.iter().zip(&new_stream.tokens);
        let alike = pairs
            .take_while(|(old, new)| old.span == new.span && old.name == new.name)
            .count();
        let old = old_stream.tokens.get(alike);
        let new = new_stream.tokens.get(alike);
        if may_agree(old, new) || may_agree(new, old) {
            return false;
        }
        let is_certain = |side: usize, token: &Token| {
            !token
                .action
                .is_some_and(|action| self.is_doubtful(side, action))
        };
        let rewinds = |token: &Token| token.action.is_some_and(|action| action.rewinds);
        match (old, new) {
            (None, None) => false,
            // Where an error lies is not compared.
            (Some(old), Some(new)) if old.is_error() && new.is_error() => false,
            (Some(old), Some(new)) => {
                let is_cut_elsewhere = old.span != new.span && !rewinds(old) && !rewinds(new);
                let is_renamed =
                    old.name != new.name && is_certain(OLD, old) && is_certain(NEW, new);
                is_cut_elsewhere || is_renamed
            }
            // One token more counts only if the other lexer is known to have read to the end.
            (Some(old), None) => new_stream.mode.is_some() && is_certain(OLD, old),
            (None, Some(new)) => old_stream.mode.is_some() && is_certain(NEW, new),
        }
    }
}

/// Whether the code behind one token may emit nothing after all, or what the other side has in its
/// place.
fn may_agree(one: Option<&Token>, other: Option<&Token>) -> bool {
    let Some(one) = one else { return false };
    let Some(action) = one.action else {
        return false;
    };
    let rival = match other {
        Some(other) if other.span == one.span => other.action,
        _ => None,
    };
    let is_shared = |emit: &Emit| {
        rival.is_some_and(|rival| rival.emit == *emit || rival.alternatives.contains(emit))
    };
    action
        .alternatives
        .iter()
        .any(|emit| *emit == Emit::Skip || is_shared(emit))
}

/// An input with the tokens of each side. If their names are the same, their texts are shown too.
fn witness_of(input: Text, streams: [Stream; 2]) -> Witness {
    let word = Word::from_code_points(input);
    let [old_names, new_names] = streams
        .each_ref()
        .map(|stream| stream.tokens.iter().map(|token| &token.name));
    let are_named_alike = old_names.eq(new_names);
    let show = |token: Token| {
        if are_named_alike && !token.is_error() {
            format!("{}({})", token.name, word.slice(token.span).quoted())
        } else {
            token.name
        }
    };
    let [left, right]: [Vec<String>; 2] =
        streams.map(|stream| stream.tokens.into_iter().map(show).collect());
    let outcome =
        |tokens: &[String]| Outcome::Output((!tokens.is_empty()).then(|| tokens.join(" ")));
    let mut witness = Witness::new(word, outcome(&left), outcome(&right));
    witness.left_outputs = left.into_iter().map(Some).collect();
    witness.right_outputs = right.into_iter().map(Some).collect();
    witness
}
