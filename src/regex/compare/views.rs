//! What has to be compared for two patterns to agree under a view.

use crate::question::View;
use crate::regex::machine::{Anchoring, Part, Query, Tag};
use crate::regex::tree::{Node, Tree};

/// Which two languages a track compares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operands {
    LeftAndRight,
    /// The left pattern's with the empty language.
    LeftAndNothing,
    RightAndNothing,
}

/// One comparison of languages. The least witness for a view is the least of those of its tracks.
#[derive(Clone)]
pub(crate) struct Track {
    pub(crate) query: Query,
    pub(crate) operands: Operands,
    /// If there are any, and the patterns agree under them all, the track adds no witness. These
    /// queries have no unanchored prefix, which is what makes searches blow up.
    pub(crate) shortcuts: Vec<Query>,
}

impl Track {
    /// The two patterns under a query, with no shortcuts.
    pub(crate) fn new(query: Query) -> Self {
        Self {
            query,
            operands: Operands::LeftAndRight,
            shortcuts: Vec::new(),
        }
    }

    /// Shortcuts that leave out what the patterns begin with. If there are any and they all hold,
    /// so do the others.
    pub(crate) fn smaller_shortcuts(&self) -> Vec<Query> {
        let mut smaller = Vec::new();
        let mut add_rests = |query: Query| {
            for part in [Part::RestMatching, Part::Rest] {
                smaller.push(Query { part, ..query });
            }
        };
        for &shortcut in &self.shortcuts {
            add_rests(shortcut);
        }
        if self.query.anchoring == Anchoring::Attempt {
            add_rests(self.query);
        }
        smaller
    }
}

pub(crate) fn tracks(view: View, trees: [&Tree; 2]) -> Vec<Track> {
    let [left, right] = trees;
    let matches = |anchoring| Track::new(Query::matches(anchoring));
    match view {
        View::Full => vec![matches(Anchoring::Full)],
        View::Prefix => vec![matches(Anchoring::Prefix)],
        View::Search => vec![Track {
            shortcuts: vec![Query::matches(Anchoring::SearchStep)],
            ..matches(Anchoring::Search)
        }],
        View::Offsets => {
            let end = Query::position(Anchoring::Attempt, Tag::MATCH_END);
            vec![Track::new(end)]
        }
        View::Groups if left.groups != right.groups => {
            // Any match at all then reports lists of different lengths.
            let alone = |operands| Track {
                operands,
                ..matches(Anchoring::Search)
            };
            vec![
                alone(Operands::LeftAndNothing),
                alone(Operands::RightAndNothing),
            ]
        }
        View::Groups => position_tracks(left.groups, trees),
        View::Span => position_tracks(0, trees),
    }
}

/// A track for the start and one for the end of the match and of each group up to `last_group`.
fn position_tracks(last_group: u32, trees: [&Tree; 2]) -> Vec<Track> {
    // Where the starts agree, the same attempt has won on both sides. With `\K` the start no longer
    // shows that.
    let has_keep = |tree: &Tree| tree.root.walk().any(|node| *node == Node::Keep);
    let keeps = trees.into_iter().any(has_keep);
    let same_attempt = Query::position(Anchoring::SearchStep, Tag::MATCH_END);
    let mut tracks = Vec::new();
    for group in 0..=last_group {
        for tag in [Tag::start(group), Tag::end(group)] {
            let own = Query::position(Anchoring::SearchStep, tag);
            let shortcuts = if keeps {
                vec![same_attempt, own]
            } else if group == 0 {
                vec![same_attempt]
            } else {
                vec![own]
            };
            tracks.push(Track {
                shortcuts,
                ..Track::new(Query::position(Anchoring::Search, tag))
            });
        }
    }
    tracks
}
