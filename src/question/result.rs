//! The answer to a comparison. Serialised, these types are the JSON that the command prints.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::ser::SerializeMap;

use super::{Algorithm, Dialect, Expect, Groups, Location, Outcome, View};
use crate::alphabet::Word;
use crate::text::keywords;

keywords! {
    /// What a comparison found.
    pub enum Verdict as "verdict" {
        /// The two describe the same language.
        Same = "same",
        /// They do not, and there is a witness.
        Different = "different",
        /// An expectation other than `same` holds.
        Holds = "holds",
        /// It does not, and there is a witness.
        Fails = "fails",
        /// A limit was reached, or a feature is not regular.
        Undecided = "undecided",
    }
}

impl Verdict {
    pub(crate) fn of(expect: Expect, holds: bool) -> Self {
        match (expect, holds) {
            (Expect::Same, true) => Self::Same,
            (Expect::Same, false) => Self::Different,
            (_, true) => Self::Holds,
            (_, false) => Self::Fails,
        }
    }

    /// Whether the expectation was proven: `same` or `holds`.
    pub fn is_proven(self) -> bool {
        matches!(self, Self::Same | Self::Holds)
    }

    /// Whether the expectation was refuted: `different` or `fails`.
    pub fn is_refuted(self) -> bool {
        matches!(self, Self::Different | Self::Fails)
    }
}

keywords! {
    /// How the left language relates to the right. The first that applies is reported.
    pub enum Relation as "relation" {
        /// They are equal.
        Same = "same",
        /// The right has every word of the left, and more.
        Subset = "subset",
        /// The left has every word of the right, and more.
        Superset = "superset",
        /// They share no word.
        Disjoint = "disjoint",
        /// They share a word, and each has one of its own.
        Overlap = "overlap",
    }
}

/// A word that refutes the expectation, confirmed by running both sides on it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The word.
    pub word: Word,
    /// What the left side does with it.
    pub left: Outcome,
    /// What the right side does with it.
    pub right: Outcome,
    /// Every output, or token, of the left side along the word. Empty for acceptors and patterns.
    pub left_outputs: Vec<Option<String>>,
    /// The same for the right side.
    pub right_outputs: Vec<Option<String>>,
    /// For the `offsets` view, where the match was attempted.
    pub offset: Option<usize>,
    /// False if a shorter or earlier witness could not be ruled out.
    pub shortest: bool,
}

impl Witness {
    pub(crate) fn new(word: Word, left: Outcome, right: Outcome) -> Self {
        Self {
            word,
            left,
            right,
            left_outputs: Vec::new(),
            right_outputs: Vec::new(),
            offset: None,
            shortest: true,
        }
    }
}

impl Serialize for Witness {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.word.serialize_entries(&mut map)?;
        map.serialize_entry("left", &self.left)?;
        map.serialize_entry("right", &self.right)?;
        if !(self.left_outputs.is_empty() && self.right_outputs.is_empty()) {
            map.serialize_entry("left_outputs", &self.left_outputs)?;
            map.serialize_entry("right_outputs", &self.right_outputs)?;
        }
        if let Some(offset) = self.offset {
            map.serialize_entry("offset", &offset)?;
        }
        if !self.shortest {
            map.serialize_entry("shortest", &false)?;
        }
        map.end()
    }
}

/// The result of comparing two operands.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// What was found.
    pub verdict: Verdict,
    /// The least word that refutes the expectation.
    pub witness: Option<Witness>,
    /// For two patterns, the part of each that accounts for the witness, if
    /// [`Options::relation`](crate::Options::relation) is on and a small fixed amount of work could
    /// tell. The results in [`Comparison::views`] have none.
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
    /// How the languages relate, if a small fixed amount of work could tell.
    pub relation: Option<Relation>,
    /// The least word of the left alone, if that work found one.
    pub only_left: Option<Word>,
    /// The least word of the right alone, if that work found one.
    pub only_right: Option<Word>,
    /// The algorithm that ran.
    pub algorithm: Algorithm,
    /// Why the verdict is undecided.
    pub reason: Option<String>,
    /// What the author of an input may not have meant, and what was left out of the comparison.
    pub warnings: Vec<String>,
    /// Advice for the reader, such as an option that would compare more.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Set if only words up to this length were compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub depth: Option<usize>,
    /// Whether a pattern reads bytes, as PHP's do without `u`. The symbols of every word are then
    /// [bytes](Word::bytes), and offsets and `depth` count them.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub in_bytes: bool,
    /// For two patterns, the result under each view.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub views: BTreeMap<View, Comparison>,
    /// For two patterns, the groups that the views compared too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Groups>,
    /// The dialect that the left side was read in, if it is a pattern.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left_dialect: Option<Dialect>,
    /// The same for the right side.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub right_dialect: Option<Dialect>,
    /// The expectation that was checked.
    #[serde(skip)]
    pub expect: Expect,
    /// Whether it is undecided because the search ran out of room or gave a false witness, as
    /// another might not.
    #[serde(skip)]
    pub(crate) search_failed: bool,
}

impl Comparison {
    /// The view that the verdict comes from.
    pub(crate) fn deciding_view(&self) -> View {
        for (&view, own) in &self.views {
            if own.verdict == self.verdict
                && own.witness == self.witness
                && own.reason == self.reason
            {
                return view;
            }
        }
        View::Full
    }

    /// The expectation is proven.
    pub(crate) fn proven(expect: Expect) -> Self {
        Self {
            verdict: Verdict::of(expect, true),
            witness: None,
            location: None,
            relation: (expect == Expect::Same).then_some(Relation::Same),
            only_left: None,
            only_right: None,
            algorithm: Algorithm::ForwardClosure,
            reason: None,
            warnings: Vec::new(),
            notes: Vec::new(),
            depth: None,
            in_bytes: false,
            views: BTreeMap::new(),
            groups: None,
            left_dialect: None,
            right_dialect: None,
            expect,
            search_failed: false,
        }
    }

    /// The expectation is refuted by a witness that has been confirmed.
    pub(crate) fn refuted(expect: Expect, witness: Witness) -> Self {
        Self {
            verdict: Verdict::of(expect, false),
            witness: Some(witness),
            relation: None,
            ..Self::proven(expect)
        }
    }

    pub(crate) fn undecided(expect: Expect, reason: impl ToString) -> Self {
        Self {
            verdict: Verdict::Undecided,
            reason: Some(reason.to_string()),
            relation: None,
            ..Self::proven(expect)
        }
    }
}
