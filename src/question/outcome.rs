//! What one side does with a word.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::ser::SerializeMap;

/// What one side does with a word.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// It accepts or matches the word.
    Accept,
    /// It does not.
    Reject,
    /// The last output of a Moore or Mealy machine, or a lexer's token. `None` if there is none.
    Output(Option<String>),
    /// The start and end of the match and then of each group, counted in symbols. `None` if there
    /// is no match, or for a group that took no part in it.
    Spans(Option<Vec<Option<(usize, usize)>>>),
    /// A match, when groups are compared by name.
    Named {
        /// Its start and end.
        span: (usize, usize),
        /// Those of each group that has a name, or `None` if it took no part.
        groups: BTreeMap<String, Option<(usize, usize)>>,
    },
    /// Every match in turn, each as [`Outcome::Spans`] or [`Outcome::Named`].
    All(Vec<Outcome>),
}

/// The start and end of a match or a group.
pub(crate) type Span = (usize, usize);

/// What a group is known by.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum GroupKey<'a> {
    Number(u32),
    Name(&'a str),
}

/// One match of an outcome, whichever way it lists its groups.
#[derive(PartialEq, Eq)]
pub(crate) struct Match<'a> {
    pub(crate) span: Span,
    pub(crate) groups: BTreeMap<GroupKey<'a>, Option<Span>>,
}

impl Outcome {
    /// The matches whose positions it gives.
    pub(crate) fn matches(&self) -> Vec<Match<'_>> {
        let mut by_key = BTreeMap::new();
        let span = match self {
            Self::Spans(Some(spans)) => {
                for (number, &span) in (1..).zip(&spans[1..]) {
                    by_key.insert(GroupKey::Number(number), span);
                }
                spans[0].expect("a match has a span")
            }
            Self::Named { span, groups } => {
                for (name, &span) in groups {
                    by_key.insert(GroupKey::Name(name), span);
                }
                *span
            }
            Self::All(matches) => return matches.iter().flat_map(Self::matches).collect(),
            _ => return Vec::new(),
        };
        vec![Match {
            span,
            groups: by_key,
        }]
    }
}

impl From<bool> for Outcome {
    fn from(accepts: bool) -> Self {
        if accepts { Self::Accept } else { Self::Reject }
    }
}

impl Serialize for Outcome {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Accept => serializer.serialize_str("accept"),
            Self::Reject => serializer.serialize_str("reject"),
            Self::Output(output) => output.serialize(serializer),
            Self::Spans(spans) => spans.serialize(serializer),
            Self::Named { span, groups } => {
                let mut map = serializer.serialize_map(Some(2))?;
                map.serialize_entry("span", span)?;
                map.serialize_entry("groups", groups)?;
                map.end()
            }
            Self::All(matches) => matches.serialize(serializer),
        }
    }
}
