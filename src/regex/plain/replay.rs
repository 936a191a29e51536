//! What two patterns do with one word under a view, according to the plain [`Matcher`].

use std::collections::BTreeMap;

use super::matcher::{Matcher, Spans, Tracer};
use crate::limits::{Budget, Exhausted};
use crate::question::{Expect, Groups, Match, Outcome, View, Witness};
use crate::regex::tree::encoding::{self, Encoding};
use crate::regex::tree::unicode::{HIGH_SURROGATES, LOW_SURROGATES};
use crate::regex::tree::{Tree, Units, utf8, utf16};

/// The work allowed for running both patterns on a witness. It does not count against the time
/// limit, so that a witness that was found at the last moment is not lost.
pub(crate) const REPLAY_WORK: u64 = 1 << 27;

const LEFT: usize = 0;
const RIGHT: usize = 1;

/// The two patterns of a comparison, ready to run.
pub(crate) struct Replay<'a> {
    pub(crate) trees: [&'a Tree; 2],
    matchers: [Matcher<'a>; 2],
    /// Set if words are in the units of this encoding, which one of the patterns does not read.
    mixed: Option<Encoding>,
    /// The groups that were asked for.
    groups: Option<Groups>,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(trees: [&'a Tree; 2]) -> Self {
        Self {
            trees,
            matchers: trees.map(Matcher::new),
            mixed: Encoding::of_mixed(&trees),
            groups: None,
        }
    }

    /// One that tells each side's tracer of its runs.
    pub(crate) fn traced(trees: [&'a Tree; 2], tracers: [&'a Tracer; 2]) -> Self {
        Self {
            matchers: [LEFT, RIGHT].map(|side| Matcher::traced(trees[side], tracers[side])),
            ..Self::new(trees)
        }
    }

    pub(crate) fn with_groups(self, groups: Option<Groups>) -> Self {
        Self { groups, ..self }
    }

    /// Whether the text shows that the expectation fails.
    pub(crate) fn refutes(
        &self,
        view: View,
        expect: Expect,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<bool, Exhausted> {
        let Outcomes { left, right, .. } = self.outcomes(view, text, budget)?;
        let differs = match expect {
            Expect::Same => left != right,
            _ => expect.is_broken_by(left == Outcome::Accept, right == Outcome::Accept),
        };
        Ok(differs && is_string(&self.trees, text))
    }

    /// The text with what each side does on it, whether or not that differs.
    pub(crate) fn witness(
        &self,
        view: View,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Witness, Exhausted> {
        let outcomes = self.outcomes(view, text, budget)?;
        let word = encoding::word(&self.trees, text);
        Ok(Witness {
            offset: outcomes.offset,
            ..Witness::new(word, outcomes.left, outcomes.right)
        })
    }

    /// Runs each side once, for its tracer. A view that attempts a match does so at `offset`.
    pub(crate) fn run(
        &self,
        view: View,
        text: &[u32],
        offset: usize,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let text = Text::new(text, self.mixed, self.trees);
        let place = (0..text.places()).find(|&place| text.offset(place) == offset);
        for side in [LEFT, RIGHT] {
            self.outcome(side, view, &text, place.unwrap_or(0), budget)?;
        }
        Ok(())
    }

    fn outcomes(
        &self,
        view: View,
        text: &[u32],
        budget: &mut Budget,
    ) -> Result<Outcomes, Exhausted> {
        let text = Text::new(text, self.mixed, self.trees);
        let mut at = |place: usize| {
            Ok(Outcomes {
                left: self.outcome(LEFT, view, &text, place, budget)?,
                right: self.outcome(RIGHT, view, &text, place, budget)?,
                offset: None,
            })
        };
        if view != View::Offsets {
            return at(0);
        }
        for place in 0..text.places() {
            let mut outcomes = at(place)?;
            if attempts_differ(&outcomes.left, &outcomes.right) {
                outcomes.offset = Some(text.offset(place));
                return Ok(outcomes);
            }
        }
        Ok(Outcomes {
            left: Outcome::Spans(None),
            right: Outcome::Spans(None),
            offset: None,
        })
    }

    /// What one side does. A view that attempts a match does so at `place`.
    fn outcome(
        &self,
        side: usize,
        view: View,
        text: &Text,
        place: usize,
        budget: &mut Budget,
    ) -> Result<Outcome, Exhausted> {
        let matcher = &self.matchers[side];
        let decoded = text.mixed.as_ref().map(|mixed| &mixed.sides[side]);
        let (input, start) = match decoded {
            Some(decoded) => (
                decoded.symbols.as_slice(),
                decoded.position(text.offset(place)),
            ),
            None => (text.symbols, place),
        };
        let groups = view.groups(self.groups);
        let report = |mut spans: Spans| {
            if let Some(decoded) = decoded {
                for (start, end) in spans.iter_mut().flatten() {
                    *start = decoded.offsets[*start];
                    *end = decoded.offsets[*end];
                }
            }
            match_outcome(spans, self.trees[side], groups)
        };
        let found = match view {
            View::Full => matcher.whole(input, budget)?,
            View::Prefix | View::Offsets => matcher.attempt(input, start, budget)?,
            View::Search | View::Span | View::Groups => matcher.search(input, budget)?,
            View::All => {
                let matches = matcher.all(input, budget)?;
                return Ok(Outcome::All(matches.into_iter().map(report).collect()));
            }
        };
        if !is_about_positions(view) && groups.is_none() {
            return Ok(found.is_some().into());
        }
        Ok(found.map_or(Outcome::Spans(None), report))
    }
}

/// A match of a tree, with those of its groups that are compared.
pub(crate) fn match_outcome(mut spans: Spans, tree: &Tree, groups: Option<Groups>) -> Outcome {
    match groups {
        None => spans.truncate(1),
        Some(Groups::Numbered) => {}
        Some(Groups::Named) => {
            let mut groups = BTreeMap::new();
            for (number, name) in &tree.names {
                // Of the groups that share a name, only one is set.
                let named = groups.entry(name.clone()).or_insert(None);
                *named = named.or(spans[*number as usize]);
            }
            let span = spans[0].expect("a match has a span");
            return Outcome::Named { span, groups };
        }
    }
    Outcome::Spans(Some(spans))
}

/// What each side does with a text.
struct Outcomes {
    left: Outcome,
    right: Outcome,
    /// Under [`View::Offsets`], the first offset where they differ.
    offset: Option<usize>,
}

/// A text as both sides need it. A place lies between two characters, and an offset counts symbols.
/// They differ only if the units are mixed.
struct Text<'a> {
    symbols: &'a [u32],
    mixed: Option<Mixed>,
}

struct Mixed {
    /// The offset of each place.
    places: Vec<usize>,
    sides: [Decoded; 2],
}

/// A text in the units that one side reads.
struct Decoded {
    symbols: Vec<u32>,
    /// The offset in the text of each of those, and of the end.
    offsets: Vec<usize>,
}

impl Decoded {
    /// How many of its symbols lie before an offset.
    fn position(&self, offset: usize) -> usize {
        self.offsets.partition_point(|&own| own < offset)
    }
}

impl<'a> Text<'a> {
    fn new(symbols: &'a [u32], mixed: Option<Encoding>, trees: [&Tree; 2]) -> Self {
        let mixed = mixed.map(|encoding| {
            let (_, places) = encoding.decode(symbols, Units::CodePoints);
            let sides = trees.map(|tree| {
                let (symbols, offsets) = encoding.decode(symbols, tree.units);
                Decoded { symbols, offsets }
            });
            Mixed { places, sides }
        });
        Self { symbols, mixed }
    }

    fn places(&self) -> usize {
        match &self.mixed {
            Some(mixed) => mixed.places.len(),
            None => self.symbols.len() + 1,
        }
    }

    fn offset(&self, place: usize) -> usize {
        match &self.mixed {
            Some(mixed) => mixed.places[place],
            None => place,
        }
    }
}

/// Whether two attempts at one offset differ. Where a match is reported to start does not count.
fn attempts_differ(left: &Outcome, right: &Outcome) -> bool {
    let [left, right] = [left, right].map(|outcome| {
        let found = outcome.matches().pop();
        found.map(|Match { span, groups }| (span.1, groups))
    });
    left != right
}

/// Whether a view compares where matches lie, not only whether there is one.
pub(crate) fn is_about_positions(view: View) -> bool {
    matches!(view, View::Span | View::Groups | View::Offsets | View::All)
}

/// Whether the text is a string to the engines of all the trees.
pub(crate) fn is_string(trees: &[&Tree], text: &[u32]) -> bool {
    let has = |units| trees.iter().any(|tree| tree.units == units);
    if has(Units::Line) && text.contains(&'\n'.into()) {
        return false;
    }
    if has(Units::Bytes) {
        return Encoding::of_mixed(trees).is_none() || utf8::is_valid(text);
    }
    if has(Units::Utf16) {
        if !has(Units::Scalars) && !has(Units::Line) && !has(Units::CodePoints) {
            // All the engines allow lone surrogates.
            return true;
        }
        let (chars, _) = utf16::decode(text);
        return chars.iter().all(|&code| char::from_u32(code).is_some());
    }
    // Where surrogates pair up, a high one before a low one would be another character.
    let within = |code: u32, (low, high): (u32, u32)| (low..=high).contains(&code);
    let is_pair =
        |pair: &[u32]| within(pair[0], HIGH_SURROGATES) && within(pair[1], LOW_SURROGATES);
    !has(Units::Paired) || !text.windows(2).any(is_pair)
}
