//! What has to be compared for two patterns to agree under a view.

use crate::question::View;
use crate::regex::machine::{Anchoring, Part, Query, Tag};
use crate::regex::tree::{Node, Tree};

/// One comparison of languages. The least witness for a view is the least of those of its tracks.
#[derive(Clone)]
pub(crate) struct Track {
    pub(crate) query: Query,
    /// If set, this side is compared with the empty language instead of with the other.
    pub(crate) alone: Option<usize>,
    /// If there are any, and the patterns agree under them all, the track adds no witness. These
    /// queries have no unanchored prefix, which is what makes searches blow up.
    pub(crate) shortcuts: Vec<Query>,
}

impl Track {
    /// Shortcuts that leave out what the patterns begin with. If there are any and they all hold,
    /// so do the others.
    pub(crate) fn smaller_shortcuts(&self) -> Vec<Query> {
        let own = (self.query.anchoring == Anchoring::Attempt).then_some(self.query);
        let whole = self.shortcuts.iter().copied().chain(own);
        whole
            .flat_map(|query| [Part::RestMatching, Part::Rest].map(|part| Query { part, ..query }))
            .collect()
    }
}

pub(crate) fn tracks(view: View, trees: [&Tree; 2]) -> Vec<Track> {
    let track = |query, shortcuts| Track {
        query,
        alone: None,
        shortcuts,
    };
    let at = |anchoring, group, is_end| Query {
        anchoring,
        tag: Some(Tag { group, is_end }),
        part: Part::Whole,
    };
    let searching = Query::matches(Anchoring::Search);
    let groups = match view {
        View::Full => return vec![track(Query::matches(Anchoring::Full), Vec::new())],
        View::Prefix => return vec![track(Query::matches(Anchoring::Prefix), Vec::new())],
        View::Search => {
            return vec![track(
                searching,
                vec![Query::matches(Anchoring::SearchStep)],
            )];
        }
        View::Offsets => return vec![track(at(Anchoring::Attempt, 0, true), Vec::new())],
        // Any match at all then reports lists of different lengths.
        View::Groups if trees[0].groups != trees[1].groups => {
            return [0, 1]
                .map(|side| Track {
                    alone: Some(side),
                    ..track(searching, Vec::new())
                })
                .into();
        }
        View::Groups => trees[0].groups,
        View::Span => 0,
    };
    // Where the starts agree, the same attempt has won on both sides. With `\K` the start no longer
    // shows that.
    let keeps = trees
        .iter()
        .any(|tree| tree.root.walk().any(|node| *node == Node::Keep));
    let same_attempt = at(Anchoring::SearchStep, 0, true);
    let tags = (0..=groups).flat_map(|group| [(group, false), (group, true)]);
    let of_tag = |(group, is_end)| {
        let own = at(Anchoring::SearchStep, group, is_end);
        let shortcuts = match (group, keeps) {
            (_, true) => vec![same_attempt, own],
            (0, _) => vec![same_attempt],
            _ => vec![own],
        };
        track(at(Anchoring::Search, group, is_end), shortcuts)
    };
    tags.map(of_tag).collect()
}
