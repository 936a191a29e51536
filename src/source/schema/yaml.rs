//! YAML, as the same maps, lists and strings that JSON gives.

use hashbrown::HashMap;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::Marker;

use crate::source::syntax::{Kind, NodeId, Role, Tree};

/// What is nested more deeply is left unread, like all that follows an error.
const MAX_DEPTH: usize = 500;

pub(super) fn parse(source: &str) -> Tree {
    let mut tree = Tree::default();
    let root = tree.add(None, Kind::Block, Role::Other, 0..source.len());
    let line_starts: Vec<usize> = std::iter::once(0)
        .chain(source.match_indices('\n').map(|(at, _)| at + 1))
        .collect();
    let byte_of = |marker: &Marker| {
        let start = line_starts
            .get(marker.line().saturating_sub(1))
            .map_or(source.len(), |&start| start);
        source.floor_char_boundary(start + marker.col())
    };

    // The maps, lists and pairs that are being filled.
    let mut open = vec![root];
    let mut anchored: HashMap<usize, String> = HashMap::new();
    let mut parser = Parser::new_from_str(source);
    let mut at = 0;
    loop {
        let Some((event, marker)) = parser.next_token().ok().filter(|_| open.len() < MAX_DEPTH)
        else {
            tree.errors.push(at..source.len());
            return tree;
        };
        at = byte_of(&marker);
        let (kind, text) = match event {
            Event::StreamEnd => return tree,
            Event::MappingStart(..) => (Kind::Map, String::new()),
            Event::SequenceStart(..) => (Kind::List, String::new()),
            Event::Scalar(text, _, anchor, _) => {
                if anchor != 0 {
                    anchored.insert(anchor, text.clone());
                }
                (Kind::Text, text)
            }
            // An alias of a map or a list has its patterns where its anchor is.
            Event::Alias(anchor) => match anchored.get(&anchor) {
                Some(text) => (Kind::Text, text.clone()),
                None => (Kind::Other, String::new()),
            },
            Event::MappingEnd | Event::SequenceEnd => {
                open.pop();
                close_pair(&tree, &mut open);
                continue;
            }
            _ => continue,
        };
        let end = source[at..]
            .find('\n')
            .map_or(source.len(), |length| at + length);
        let node = add(&mut tree, &mut open, kind, at..end);
        tree[node].text = text;
        if matches!(kind, Kind::Map | Kind::List) {
            open.push(node);
        } else {
            close_pair(&tree, &mut open);
        }
    }
}

/// Adds an item, a key or a value, whichever is due.
fn add(
    tree: &mut Tree,
    open: &mut Vec<NodeId>,
    kind: Kind,
    span: std::ops::Range<usize>,
) -> NodeId {
    let parent = open.last().copied().unwrap_or(Tree::ROOT);
    match tree[parent].kind {
        Kind::Map => {
            let pair = tree.add(Some(parent), Kind::Pair, Role::Other, span.clone());
            open.push(pair);
            tree.add(Some(pair), kind, Role::Key, span)
        }
        Kind::Pair => tree.add(Some(parent), kind, Role::Value, span),
        _ => tree.add(Some(parent), kind, Role::Other, span),
    }
}

fn close_pair(tree: &Tree, open: &mut Vec<NodeId>) {
    open.pop_if(|&mut last| tree[last].kind == Kind::Pair && tree[last].children.len() == 2);
}
