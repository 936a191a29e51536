//! Where Onigmo's behaviour hangs on something that no tree says, such as the size of its code.

use super::case::{choices_of_class, with_long_folds};
use super::parser::Ruby;
use crate::alphabet::CharSet;
use crate::regex::tree::fold::Fold;
use crate::regex::tree::unicode::{char_class, table};
use crate::regex::tree::{Node, Reach};

impl Ruby<'_> {
    pub(super) fn note_faults(&mut self, root: &Node) {
        // With these, the order in which things are tried can decide whether there is a match.
        let order_matters = root
            .walk()
            .any(|node| node.group_read().is_some() || is_atomic_repeat(node));
        self.note_empty_iterations(root, false, order_matters);
        self.note_calls(root);
        self.note_references(root);
        for node in root.walk() {
            if let Node::Backref {
                group,
                fold: Some(fold),
                ..
            } = *node
            {
                self.note_folded_reference(root, group, fold);
            }
            if let Some((_, longer)) = choices_of_class(node) {
                self.note_ascii_spellings(longer);
            }
        }
    }

    fn note_empty_iterations(&mut self, node: &Node, mut is_repeated: bool, order_matters: bool) {
        if let Node::Repeat { body, min, max, .. } = node
            && max.is_none_or(|max| max > 1)
        {
            let reach = |changes_matches: bool| {
                if order_matters || changes_matches {
                    Reach::AnyText
                } else {
                    Reach::Positions
                }
            };
            if body.may_be_empty() && (*min > 1 || max.is_some()) {
                // Short code is copied for each iteration, and only a loop looks for an empty one.
                let fault = "ends a counted repeat at an empty iteration only if its body is long";
                self.depart(fault, reach(body.walk().any(is_assertion)));
            }
            let captures_in_place = |part: &Node| match part {
                Node::Group(_, inside) => inside.may_be_empty(),
                Node::Look { .. } => part.has_group(),
                _ => false,
            };
            if body.may_be_empty() && body.walk().any(captures_in_place) {
                let fault = "lets captures decide whether an iteration counts as empty";
                let is_one_group = matches!(**body, Node::Group(..)) && body.groups().count() == 1;
                if is_one_group && !is_repeated && !order_matters {
                    self.depart(fault, Reach::Groups(vec![body.last_group()]));
                } else {
                    self.depart(fault, reach(is_repeated && *min > 0));
                }
            }
            is_repeated = true;
        }
        for child in node.children() {
            self.note_empty_iterations(child, is_repeated, order_matters);
        }
    }

    /// A call in a tree forgets what it has captured, and one in Ruby does not.
    fn note_calls(&mut self, root: &Node) {
        let called = root.called_groups();
        let mut kept = Vec::new();
        for (group, body) in root.groups().chain([(0, root)]) {
            if called.contains(&group) {
                kept.push(group);
                kept.extend(body.groups().map(|(inner, _)| inner));
            }
        }
        kept.retain(|&group| group > 0);
        if kept.is_empty() {
            return;
        }
        let fault = "keeps what a call captures";
        let mut groups_read = root.walk().filter_map(Node::group_read);
        if groups_read.any(|group| kept.contains(&group)) {
            self.depart(fault, Reach::AnyText);
        } else {
            self.depart(fault, Reach::Groups(kept));
        }
    }

    fn note_references(&mut self, root: &Node) {
        let read: Vec<u32> = root.walk().filter_map(Node::group_read).collect();
        if read.is_empty() {
            return;
        }
        let looks_back = |node: &Node| matches!(node, Node::Look { behind: true, .. });
        let has_read_group = |node: &Node| node.groups().any(|(group, _)| read.contains(&group));
        let has_choice = |node: &Node| node.walk().any(|part| matches!(part, Node::Alt(_)));
        if root
            .walk()
            .any(|node| looks_back(node) && has_read_group(node) && has_choice(node))
        {
            self.depart(
                "goes back into a lookbehind for another capture",
                Reach::AnyText,
            );
        }

        let empty = root.groups().filter(|(_, body)| body.may_be_empty());
        let empty: Vec<u32> = empty.map(|(group, _)| group).collect();
        let may_read_nothing =
            |node: &Node| matches!(node, Node::Backref { group, .. } if empty.contains(group));
        let comes_round = |node: &Node| {
            matches!(node, Node::Repeat { .. })
                && node.walk().any(may_read_nothing)
                && node.walk().any(looks_back)
        };
        if root
            .walk()
            .skip_while(|node| !may_read_nothing(node))
            .any(looks_back)
            || root.walk().any(comes_round)
        {
            let fault = "loses sight of the character before an empty backreference";
            self.depart(fault, Reach::AnyText);
        }
    }

    /// A backreference that ignores case measures the text in bytes.
    fn note_folded_reference(&mut self, root: &Node, group: u32, fold: Fold) {
        let fault = "miscounts bytes in a backreference that ignores case";
        if self.text.departures.iter().any(|noted| noted.is(fault)) {
            return;
        }
        let cased = table("Changes_When_Casemapped");
        let can_hold_letters = |node: &Node| match node {
            Node::Set(set) => !set.intersect(&cased).is_empty(),
            _ => matches!(node, Node::Backref { .. } | Node::Call(_)),
        };
        let mut bodies = root.groups().filter(|&(number, _)| number == group);
        if bodies.any(|(_, body)| body.walk().any(can_hold_letters)) {
            let irregular = with_long_folds().union(&of_another_size(&cased, fold));
            self.depart(fault, Reach::TextsWith(irregular));
        }
    }

    /// Ruby compiles a pattern in ASCII for ASCII alone, and keeps that for ASCII texts until it
    /// meets another. Only after that does a class with `ß` in it match `ss`.
    fn note_ascii_spellings(&mut self, longer: &[Node]) {
        let source = self.text.source;
        if !source.is_ascii() || source.contains(r"\p{") || source.contains(r"\P{") {
            return;
        }
        // Every such string in ASCII begins with one of these.
        let initials = char_class("FSfs");
        let begins_so = |choice: &Node| {
            let first = choice.sets().next();
            first.is_some_and(|set| !set.intersect(&initials).is_empty())
        };
        if longer.iter().any(begins_so) {
            let fault = "lets a class that ignores case match ss, st, ff, fi or fl only once it has \
                         met a text outside ASCII";
            self.depart(fault, Reach::TextsWith(initials));
        }
    }
}

/// Whether this is an atomic group with a repeat in it, whose way of ending it then holds to.
fn is_atomic_repeat(node: &Node) -> bool {
    let is_empty_loop =
        |part: &Node| matches!(part, Node::Repeat { body, .. } if body.may_be_empty());
    matches!(node, Node::Atomic(body) if body.walk().any(is_empty_loop))
}

/// Whether a node can match nothing at one place, and fail at another.
fn is_assertion(node: &Node) -> bool {
    matches!(
        node,
        Node::Look { .. } | Node::SearchStart | Node::Atomic(_) | Node::Call(_)
    )
}

/// The characters that match one that takes fewer bytes in UTF-8, as the Kelvin sign matches `k`.
fn of_another_size(cased: &CharSet, fold: Fold) -> CharSet {
    let size = |code: u32| char::from_u32(code).map(char::len_utf8);
    let mut ranges = Vec::new();
    for code in cased.iter() {
        let cases = fold.close(&CharSet::single(code));
        if cases.iter().any(|other| size(other) < size(code)) {
            ranges.push((code, code));
        }
    }
    CharSet::from_ranges(ranges)
}
