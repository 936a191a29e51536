//! Where glibc's matcher does not find the leftmost, longest match, or reports other groups.
//!
//! On all other patterns its groups are those of the first way to the longest match that
//! backtracking would take. That is not POSIX's rule for groups, but it is what sed prints.

use super::locale::WORD;
use super::parser::Parser;
use crate::alphabet::CharSet;
use crate::regex::tree::unicode::char_class;
use crate::regex::tree::{Node, Reach};

/// Old forms of Cyrillic letters, which grep's own table of cases lacks.
const FORGOTTEN_CASES: &str = "\u{1c80}-\u{1c88}";

/// glibc matches against the text in upper case, and loses count of its length on these.
const LONGER_IN_UPPER_CASE: &str = "ȿ-ɀɐ-ɒɜɡɥɦɪ-ɬɱɽʂʇʝʞ";

const MISSES_REFERENCES: &str = "misjudges some matches of such backreferences";

/// What lies around a node, on any way through the pattern.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    may_follow_text: bool,
    may_precede_text: bool,
    /// Whether some way leaves it out.
    is_optional: bool,
    /// Whether it lies in a repeat that glibc writes out as several copies.
    is_copied: bool,
    /// Whether the pattern has a backreference anywhere.
    has_references: bool,
}

impl Parser<'_> {
    pub(super) fn note_faults(&mut self, root: &Node) {
        let around = Surroundings {
            has_references: root.walk().any(|node| node.group_read().is_some()),
            ..Surroundings::default()
        };
        self.note_faults_in(root, around);
        self.note_backreferences(root);

        let forgotten = char_class(FORGOTTEN_CASES);
        let has_some = |set: &CharSet| {
            let shared = set.intersect(&forgotten);
            !shared.is_empty() && shared != forgotten
        };
        if self.ignore_case && root.sets().any(|set| has_some(set)) {
            let fault = "does not always ignore the case of U+1C80 to U+1C88";
            self.depart(fault, Reach::TextsWith(forgotten));
        }
        let growing = char_class(LONGER_IN_UPPER_CASE);
        if self.ignore_case && root.sets().any(|set| !set.intersect(&growing).is_empty()) {
            let fault = "ignores case wrongly on letters like ɐ, whose capitals take more bytes";
            self.depart(fault, Reach::TextsWith(growing));
        }
    }

    fn note_faults_in(&mut self, node: &Node, mut around: Surroundings) {
        match node {
            _ if is_anchor(node) => return self.note_anchor(node, around),
            Node::Concat(parts) => {
                let reads: Vec<bool> = parts.iter().map(|part| !part.is_zero_width()).collect();
                let first = reads.iter().position(|&reads| reads);
                let last = reads.iter().rposition(|&reads| reads);
                for (position, part) in parts.iter().enumerate() {
                    let mut inside = around;
                    inside.may_follow_text |= first.is_some_and(|first| first < position);
                    inside.may_precede_text |= last.is_some_and(|last| last > position);
                    self.note_faults_in(part, inside);
                }
                return;
            }
            Node::Alt(branches) => {
                around.is_optional = true;
                if is_left_out(&branches[0]) {
                    self.doubt_groups("tries an empty first branch second");
                }
            }
            &Node::Repeat {
                ref body, min, max, ..
            } => {
                let is_loop = max.is_none_or(|max| max > 1);
                around.is_optional |= max != Some(min);
                around.is_copied |= is_loop && (min, max) != (0, None);
                around.may_follow_text |= is_loop;
                around.may_precede_text |= is_loop;
                if body.may_be_empty() {
                    self.doubt_groups("has rules of its own for an iteration that is empty");
                } else if max.is_some_and(|max| max - min > 1) && !body.is_fixed_width() {
                    self.doubt_groups("prefers more iterations of a counted repeat to longer ones");
                }
            }
            _ => {}
        }
        for child in node.children() {
            self.note_faults_in(child, around);
        }
    }

    fn note_anchor(&mut self, anchor: &Node, around: Surroundings) {
        if around.is_copied {
            self.depart("can lose an anchor in a repeated group", Reach::AnyText);
        }
        if around.is_optional {
            self.doubt_groups("puts off the ways through a pattern that pass an anchor");
        }
        if around.may_follow_text && around.may_precede_text {
            self.doubt_groups("can overlook an anchor inside a match when it places the groups");
        }
        if around.is_optional && around.has_references {
            self.depart(MISSES_REFERENCES, Reach::AnyText);
        }
        let is_inner = (*anchor == Node::text_start() && around.may_follow_text)
            || (*anchor == Node::text_end() && around.may_precede_text);
        if is_inner && self.is_sed {
            let fault = "lets ^ and $ match beside a line break that is part of the match";
            self.depart(fault, Reach::TextsWith(CharSet::single('\n'.into())));
        }
    }

    /// glibc is right about references to groups that match once and have one length, and about a
    /// single reference to any group that every match passes once.
    fn note_backreferences(&mut self, root: &Node) {
        let read: Vec<u32> = root.walk().filter_map(Node::group_read).collect();
        let is_read = |node: &Node| matches!(node, Node::Group(number, _) if read.contains(number));
        let is_reference = |node: &Node| node.group_read().is_some();
        if read.is_empty() {
            return;
        }

        let mut is_plain = true;
        let mut have_one_length = true;
        let mut is_single = read.len() == 1;
        for node in root.walk() {
            match node {
                Node::Repeat { body, max, .. } if *max != Some(1) => {
                    // The length of a reference is not known, so only other text counts as empty.
                    let (least, _) = body.width_given(&|_| (1, None));
                    is_plain &= least > 0 && !body.walk().any(is_read);
                    is_single &= !body.walk().any(is_reference);
                }
                Node::Repeat { .. } | Node::Alt(_) => is_single &= !node.walk().any(is_read),
                _ if is_read(node) => {
                    have_one_length &= node.is_fixed_width() && !node.may_be_empty()
                }
                _ => {}
            }
        }
        let groups: Vec<&Node> = root.walk().filter(|node| is_read(node)).collect();
        is_plain &= suit_the_anchors(&groups, root);
        if !is_plain || !(have_one_length || is_single) {
            self.depart(MISSES_REFERENCES, Reach::AnyText);
        }
    }

    /// Another choice anywhere can move every group.
    fn doubt_groups(&mut self, fault: &'static str) {
        let is_noted = self.departures.iter().any(|noted| noted.is(fault));
        if self.groups > 0 && !is_noted {
            self.depart(fault, Reach::Groups((1..=self.groups).collect()));
        }
    }
}

/// After a backreference, glibc can lose track of what kind of character came last. That does no
/// harm if the groups always end in the kind that the anchors look for, such as a word character.
fn suit_the_anchors(groups: &[&Node], root: &Node) -> bool {
    let mut kinds: Vec<&CharSet> = Vec::new();
    for look in root.walk().filter(|node| matches!(node, Node::Look { .. })) {
        if let [Node::Set(kind)] = look.children()
            && **kind != CharSet::all()
            && !kinds.contains(&&**kind)
        {
            kinds.push(kind);
        }
    }
    let is_within = |group: &Node, kind: &CharSet| {
        !group.may_be_empty() && group.sets().all(|set| set.minus(kind).is_empty())
    };
    kinds
        .iter()
        .all(|kind| groups.iter().all(|group| is_within(group, kind)))
}

/// Whether a node is one of those that `^`, `$`, `\b` and the like are read as.
fn is_anchor(node: &Node) -> bool {
    let word = || Node::set(WORD.clone());
    let is_boundary = |negated| *node == Node::boundary(word(), word(), negated);
    match node {
        Node::Alt(_) => is_boundary(false) || is_boundary(true),
        _ => matches!(node, Node::Look { .. }),
    }
}

/// Whether glibc makes no node at all for this.
fn is_left_out(node: &Node) -> bool {
    match node {
        Node::Concat(parts) => parts.iter().all(is_left_out),
        Node::Repeat { body, max, .. } => *max == Some(0) || is_left_out(body),
        _ => false,
    }
}
