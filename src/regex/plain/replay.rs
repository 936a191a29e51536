//! What two patterns do with one word under a view, according to the plain [`Matcher`].

use super::matcher::{Matcher, Spans};
use crate::alphabet::Word;
use crate::limits::{Budget, Exhausted};
use crate::question::{Expect, Outcome, View, Witness};
use crate::regex::tree::unicode::{HIGH_SURROGATES, LOW_SURROGATES};
use crate::regex::tree::{Tree, Units, utf16};

/// The work allowed for running both patterns on a witness. It does not count against the time
/// limit, so that a witness that was found at the last moment is not lost.
pub(crate) const REPLAY_WORK: u64 = 1 << 27;

pub(crate) struct Replay<'a> {
    pub(crate) trees: [&'a Tree; 2],
    matchers: [Matcher<'a>; 2],
    /// Whether words are UTF-16 units, which one of the patterns reads as characters.
    is_mixed: bool,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(trees: [&'a Tree; 2], is_mixed: bool) -> Self {
        Self {
            trees,
            matchers: trees.map(Matcher::new),
            is_mixed,
        }
    }

    /// Whether the text shows that the expectation fails.
    pub(crate) fn refutes(
        &self,
        view: View,
        expect: Expect,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let ([left, right], _) = self.outcomes(view, text, budget)?;
        let differs = match expect {
            Expect::Same => left != right,
            _ => expect.is_broken_by(left == Outcome::Accept, right == Outcome::Accept),
        };
        Ok(differs && is_string(&self.trees, text))
    }

    pub(crate) fn witness(
        &self,
        view: View,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Witness, Exhausted> {
        let ([left, right], offset) = self.outcomes(view, text, budget)?;
        Ok(Witness {
            offset,
            ..Witness::new(Word::from_code_points(text.iter().copied()), left, right)
        })
    }

    /// What each side does and, for `offsets`, the first offset where they differ.
    fn outcomes(
        &self,
        view: View,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<([Outcome; 2], Option<usize>), Exhausted> {
        // A place lies between two characters, and an offset counts symbols. They differ only if
        // the units are mixed.
        let (chars, offsets) = if self.is_mixed {
            utf16::decode(text)
        } else {
            Default::default()
        };
        let places = if self.is_mixed {
            offsets.len()
        } else {
            text.len() + 1
        };
        let offset_of = |place: usize| if self.is_mixed { offsets[place] } else { place };
        let mut outcome = |side: usize, place: usize| {
            let (matcher, reads_chars) = (
                &self.matchers[side],
                self.is_mixed && self.trees[side].units != Units::Utf16,
            );
            let (text, offset) = if reads_chars {
                (&chars[..], place)
            } else {
                (text, offset_of(place))
            };
            let found = match view {
                View::Full => return matcher.full(text, budget).map(Outcome::from),
                View::Prefix | View::Offsets => matcher.attempt(text, offset, budget)?,
                _ => matcher.search(text, budget)?,
            };
            let in_symbols = |at: usize| if reads_chars { offsets[at] } else { at };
            let shown = |spans: Spans| {
                let spans =
                    spans
                        .into_iter()
                        .take(if view == View::Groups { usize::MAX } else { 1 });
                spans
                    .map(|span| span.map(|(start, end)| (in_symbols(start), in_symbols(end))))
                    .collect()
            };
            Ok(if is_about_positions(view) {
                Outcome::Spans(found.map(shown))
            } else {
                found.is_some().into()
            })
        };
        if view == View::Offsets {
            let end = |outcome: &Outcome| match outcome {
                Outcome::Spans(Some(spans)) => spans[0].map(|span| span.1),
                _ => None,
            };
            for place in 0..places {
                let both = [outcome(0, place)?, outcome(1, place)?];
                if end(&both[0]) != end(&both[1]) {
                    return Ok((both, Some(offset_of(place))));
                }
            }
            return Ok(([Outcome::Spans(None), Outcome::Spans(None)], None));
        }
        Ok(([outcome(0, 0)?, outcome(1, 0)?], None))
    }
}

/// Whether a view compares where matches lie, not only whether there is one.
pub(crate) fn is_about_positions(view: View) -> bool {
    matches!(view, View::Span | View::Groups | View::Offsets)
}

/// Whether the text is a string to the engines of all the trees.
pub(crate) fn is_string(trees: &[&Tree], text: &[u32]) -> bool {
    let has = |units| trees.iter().any(|tree| tree.units == units);
    if has(Units::Utf16) {
        let allows_lone_surrogates = !has(Units::Scalars) && !has(Units::CodePoints);
        return allows_lone_surrogates
            || utf16::decode(text)
                .0
                .iter()
                .all(|&code| char::from_u32(code).is_some());
    }
    // Where surrogates pair up, a high one before a low one would be another character.
    let within = |code: u32, range: (u32, u32)| (range.0..=range.1).contains(&code);
    let is_pair =
        |pair: &[u32]| within(pair[0], HIGH_SURROGATES) && within(pair[1], LOW_SURROGATES);
    !has(Units::Paired) || !text.windows(2).any(is_pair)
}
