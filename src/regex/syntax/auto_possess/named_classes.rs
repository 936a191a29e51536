//! PCRE2's table of which named classes share a character is wrong in a few places: `.*\R` never
//! gives back a `\r`, so it does not match `"a\r"`.

use crate::alphabet::CharSet;
use crate::regex::tree::unicode::char_class;
use crate::regex::tree::{Node, utf8};
use Class::*;

/// The named classes that the table is wrong about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Dot,
    LineBreak,
    Space,
    NotSpace,
    Horizontal,
    Vertical,
}

const BREAKS_BUT_LINE_FEED: &str = "\x0b-\r\u{85}\u{2028}\u{2029}";
const BREAKS_BEYOND_ASCII: &str = "\u{85}\u{2028}\u{2029}";
const SPACES_BEYOND_ASCII: &str = "\u{a0}\u{1680}\u{180e}\u{2000}-\u{200a}\u{202f}\u{205f}\u{3000}";

/// A repeated class, a class after it that PCRE2 takes to be disjoint from it, and the characters
/// that they share. They are the same in 10.42 and 10.47.
const OVERLAPS: [(Class, Class, &str); 8] = [
    (Dot, LineBreak, BREAKS_BUT_LINE_FEED),
    (LineBreak, Dot, BREAKS_BUT_LINE_FEED),
    (LineBreak, Space, "\n-\r"),
    (NotSpace, LineBreak, BREAKS_BEYOND_ASCII),
    (NotSpace, Vertical, BREAKS_BEYOND_ASCII),
    (Vertical, NotSpace, BREAKS_BEYOND_ASCII),
    (NotSpace, Horizontal, SPACES_BEYOND_ASCII),
    (Horizontal, NotSpace, SPACES_BEYOND_ASCII),
];

/// The characters that some repeat may wrongly keep.
pub(super) fn wrongly_kept(root: &Node, source: &str) -> CharSet {
    let mut shared = CharSet::default();
    if source.contains(r"\R") || source.contains(r"\S") {
        find_overlaps(root, &[], source, &mut shared);
    }
    shared
}

/// The named class that a node may have been written as. The tree does not show how it was, so
/// this goes by its members and by whether the name is in the pattern at all.
fn class_of(node: &Node, source: &str) -> Option<Class> {
    let set = match node {
        Node::Set(set) => set,
        Node::Atomic(body) if is_line_break(body) && source.contains(r"\R") => {
            return Some(LineBreak);
        }
        _ => return None,
    };
    let members = set.intersect(&utf8::bytes());
    let all_but = |others| utf8::bytes().minus(&char_class(others));
    let candidates = [
        (Dot, ".", all_but("\n")),
        (Dot, r"\N", all_but("\n")),
        (Space, r"\s", char_class("\t-\r ")),
        (NotSpace, r"\S", all_but("\t-\r ")),
        (Horizontal, r"\h", char_class("\t \u{a0}")),
        (Vertical, r"\v", char_class("\n-\r\u{85}")),
    ];
    let mut fitting = candidates.into_iter();
    let (class, ..) = fitting.find(|(_, name, own)| *own == members && source.contains(name))?;
    Some(class)
}

/// Whether a choice begins as that of `\R` does. Its set may have been cut down to bytes.
fn is_line_break(node: &Node) -> bool {
    matches!(node, Node::Alt(branches) if branches.first() == Node::line_break().children().first())
}

/// The classes that can be read first by a node, or by what follows it, which begins with `next`.
fn first_classes(node: &Node, next: &[Class], source: &str) -> Vec<Class> {
    if let Some(class) = class_of(node, source) {
        return vec![class];
    }
    let mut classes = Vec::new();
    match node {
        // PCRE2 does not look past an assertion, a reference or a call.
        Node::Set(_) | Node::Look { .. } | Node::Backref { .. } | Node::Call(_) => {}
        Node::Alt(branches) => {
            for branch in branches {
                add_new(&mut classes, &first_classes(branch, next, source));
            }
        }
        Node::Repeat { body, min, .. } => {
            classes = first_classes(body, next, source);
            if *min == 0 {
                add_new(&mut classes, next);
            }
        }
        _ => {
            classes = next.to_vec();
            for part in node.children().iter().rev() {
                classes = first_classes(part, &classes, source);
            }
        }
    }
    classes
}

fn add_new(classes: &mut Vec<Class>, more: &[Class]) {
    for class in more {
        if !classes.contains(class) {
            classes.push(*class);
        }
    }
}

/// Adds to `shared` the characters that some repeat in a node may wrongly keep.
fn find_overlaps(node: &Node, next: &[Class], source: &str, shared: &mut CharSet) {
    let mut next = next.to_vec();
    match node {
        Node::Repeat { body, min, max, .. } => {
            let repeated = class_of(body, source).filter(|_| *max != Some(*min));
            for (first, second, characters) in OVERLAPS {
                if repeated == Some(first) && next.contains(&second) {
                    *shared = shared.union(&char_class(characters));
                }
            }
            add_new(&mut next, &first_classes(body, &[], source));
        }
        Node::Look { .. } => next.clear(),
        _ => {}
    }
    for part in node.children().iter().rev() {
        find_overlaps(part, &next, source, shared);
        if matches!(node, Node::Concat(_)) {
            next = first_classes(part, &next, source);
        }
    }
}
