//! What has to be compared for two patterns to agree under a view.

use super::groups::Paired;
use crate::question::View;
use crate::regex::machine::{Anchoring, Matches, Part, Query, Tag};
use crate::regex::tree::{AfterEmpty, Node, Tree};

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
    /// If set, the query's tag is asked of each such match in a text, not only of the first.
    pub(crate) each_of: Option<Matches>,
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
            each_of: None,
            shortcuts: Vec::new(),
        }
    }

    /// Shortcuts that leave out what the patterns begin with. If there are any and they all hold,
    /// so do the others.
    pub(crate) fn smaller_shortcuts(&self) -> Vec<Query> {
        let mut smaller = Vec::new();
        // A rest is tried at the mark, so `\G` and the start of a search would move with it.
        if self
            .shortcuts
            .iter()
            .any(|query| query.anchoring != Anchoring::SearchStep)
        {
            return smaller;
        }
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

/// The tracks of a view, which compares `groups` too if there are any.
pub(crate) fn tracks(view: View, groups: Option<Paired>, trees: [&Tree; 2]) -> Vec<Track> {
    let anchoring = match view {
        View::Full => Anchoring::Full,
        View::Prefix => Anchoring::Prefix,
        View::Offsets => Anchoring::Attempt,
        View::Search | View::Span | View::Groups | View::All => Anchoring::Search,
    };
    let matches = Track::new(Query::matches(anchoring));
    let mut tags = vec![Tag::MATCH_START, Tag::MATCH_END];
    match groups {
        None if matches!(view, View::Full | View::Prefix) => return vec![matches],
        None => {}
        Some(Paired::Numbers(numbers)) => {
            tags.extend(numbers.flat_map(|group| [Tag::start(group), Tag::end(group)]));
        }
        Some(Paired::Unequal) => {
            let alone = [Operands::LeftAndNothing, Operands::RightAndNothing];
            return Vec::from(alone.map(|operands| Track {
                operands,
                ..matches.clone()
            }));
        }
    }
    let position = |&tag: &Tag| Track::new(Query::position(anchoring, tag));
    match view {
        View::Search => vec![Track {
            shortcuts: vec![Query::matches(Anchoring::SearchStep)],
            ..matches
        }],
        View::Full | View::Prefix => tags.iter().map(position).collect(),
        // An attempt is known by its offset, so its start is not compared.
        View::Offsets => tags[1..].iter().map(position).collect(),
        View::Span | View::Groups => first_match_tracks(&tags, trees),
        View::All => every_match_tracks(&tags, trees),
    }
}

fn first_match_tracks(tags: &[Tag], trees: [&Tree; 2]) -> Vec<Track> {
    // Where the starts agree, the same attempt has won on both sides. With `\K` the start no longer
    // shows that.
    let keeps = trees.iter().any(|tree| tree.has(&Node::Keep));
    let same_attempt = Query::position(Anchoring::SearchStep, Tag::MATCH_END);
    let mut tracks = Vec::new();
    for &tag in tags {
        let own = Query::position(Anchoring::SearchStep, tag);
        let shortcuts = if keeps {
            vec![same_attempt, own]
        } else if tag.group == 0 {
            vec![same_attempt]
        } else {
            vec![own]
        };
        tracks.push(Track {
            shortcuts,
            ..Track::new(Query::position(Anchoring::Search, tag))
        });
    }
    tracks
}

fn every_match_tracks(tags: &[Tag], trees: [&Tree; 2]) -> Vec<Track> {
    let mut kinds = vec![Matches::NotEmpty];
    if trees.iter().any(|tree| tree.may_report_empty()) {
        kinds.push(Matches::Empty);
    }
    let mut tracks = Vec::new();
    for kind in kinds {
        // A match is known by its end, so there is no need to ask for that.
        for &tag in tags.iter().filter(|&&tag| tag != Tag::MATCH_END) {
            tracks.push(Track {
                each_of: Some(kind),
                shortcuts: every_match_shortcuts(tag, trees),
                ..Track::new(Query::position(Anchoring::SearchFrom, tag))
            });
        }
    }
    tracks
}

/// Two loops that follow one rule go through a text in step, if every search that the rule can ask
/// for gives both the same answer.
fn every_match_shortcuts(tag: Tag, trees: [&Tree; 2]) -> Vec<Query> {
    let has = |node: Node| trees.iter().any(|tree| tree.has(&node));
    let [rule, right_rule] = trees.map(Tree::rule_after_empty);
    let may_be_empty = trees.iter().any(|tree| tree.may_report_empty());
    if may_be_empty && rule != right_rule {
        return Vec::new();
    }

    // Without `\G` it is all one where a search began, so single attempts settle the searches.
    let mut tags = vec![Tag::MATCH_END];
    let mut searches = vec![Query::matches(Anchoring::SearchStep)];
    let mut after_empty = (rule == AfterEmpty::SearchAgain).then(|| searches[0].advancing());
    if has(Node::SearchStart) {
        searches = vec![Query::matches(Anchoring::SearchFrom)];
        after_empty = Query::after_empty(rule);
    }
    if may_be_empty && let Some(query) = after_empty {
        searches.push(query);
    }
    if has(Node::SearchStart) || has(Node::Keep) {
        tags.push(Tag::MATCH_START);
    }
    if tag.group > 0 {
        tags.push(tag);
    }

    let mut shortcuts = Vec::new();
    for search in searches {
        for &tag in &tags {
            shortcuts.push(Query {
                tag: Some(tag),
                ..search
            });
        }
    }
    shortcuts
}
