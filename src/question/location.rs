//! Places in two patterns: what accounts for a witness, and how each side matched it.
//!
//! An offset in a pattern counts the characters (Unicode code points) of the text that the user
//! gave, from 0 and with any delimiters. An offset in a witness counts its symbols.

use std::ops::Range;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::options::View;
use crate::alphabet::Word;

/// The part of each of two patterns that accounts for a witness. In JSON it is `where`.
///
/// A range counts the characters (Unicode code points) of the pattern as it was given, with any
/// delimiters. An empty one is the place where the other pattern has something that this one lacks.
///
/// ```
/// use samelang::{Dialect, Operand, Options, compare};
///
/// let old = Operand::pattern(r"\d{4}-\d\d", Dialect::JavaScript, "")?;
/// let new = Operand::pattern(r"[0-9]{4}-\d\d?", Dialect::JavaScript, "")?;
/// let location = compare(&old, &new, &Options::default())?.location.unwrap();
/// assert_eq!(location.right, 11..14);
/// assert_eq!([location.left_text(), location.right_text()], [r"\d", r"\d?"]);
/// # Ok::<(), samelang::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The part of the left pattern.
    #[serde(serialize_with = "as_pair")]
    pub left: Range<usize>,
    /// The part of the right pattern.
    #[serde(serialize_with = "as_pair")]
    pub right: Range<usize>,
    #[serde(skip)]
    pub(crate) sources: Arc<[String; 2]>,
}

impl Location {
    /// The text of [`Location::left`].
    pub fn left_text(&self) -> &str {
        &self.sources[0][in_bytes(&self.sources[0], &self.left)]
    }

    /// The text of [`Location::right`].
    pub fn right_text(&self) -> &str {
        &self.sources[1][in_bytes(&self.sources[1], &self.right)]
    }
}

/// A range of the characters of a text, as one of its bytes.
pub(crate) fn in_bytes(text: &str, range: &Range<usize>) -> Range<usize> {
    let offset = |position: usize| {
        text.char_indices()
            .nth(position)
            .map_or(text.len(), |(at, _)| at)
    };
    offset(range.start.min(range.end))..offset(range.end)
}

/// How two patterns went through a witness.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Attempts {
    /// The view that the witness is for.
    pub view: View,
    /// The left pattern's. There is one, except under the view `all`, which has one for each match.
    pub left: Vec<Attempt>,
    /// The same for the right pattern.
    pub right: Vec<Attempt>,
    #[serde(skip)]
    pub(crate) word: Word,
    #[serde(skip)]
    pub(crate) sources: [String; 2],
}

/// A match, or else the attempt at one that read the most text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Attempt {
    /// Whether it is a match.
    pub matched: bool,
    /// The symbols of the witness that it read.
    #[serde(serialize_with = "as_pair")]
    pub text: Range<usize>,
    /// What took them, in order.
    pub pieces: Vec<Piece>,
    /// If it is no match, the parts of the pattern that were tried where it stopped. An empty one
    /// is the end of the pattern, which came before the end of the text.
    #[serde(serialize_with = "as_pairs", skip_serializing_if = "Vec::is_empty")]
    pub failed: Vec<Range<usize>>,
}

/// A part of a pattern, and the text that it took.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Piece {
    /// Characters of the pattern, counted as in a [`Location`].
    #[serde(serialize_with = "as_pair")]
    pub pattern: Range<usize>,
    /// Symbols of the witness. An anchor or a lookaround takes none.
    #[serde(serialize_with = "as_pair")]
    pub text: Range<usize>,
}

fn as_pair<S: Serializer>(range: &Range<usize>, serializer: S) -> Result<S::Ok, S::Error> {
    [range.start, range.end].serialize(serializer)
}

fn as_pairs<S: Serializer>(ranges: &[Range<usize>], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(ranges.iter().map(|range| [range.start, range.end]))
}
