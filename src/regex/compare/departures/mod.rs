//! Patterns on which an engine is known to break its own rules.
//!
//! The rules are what is compared. So a proof counts for nothing if a departure can touch any
//! string that it covers, and neither does a witness that a departure can touch.

mod captures;

use crate::alphabet::{CharSet, Symbol, Word};
use crate::question::{Comparison, Outcome, View, Witness};
use crate::regex::tree::unicode::surrogates;
use crate::regex::tree::{Departure, Node, Tree};
use crate::text::quote;

/// What an engine may do otherwise than the tree says, under one view.
pub(crate) struct Doubt {
    /// A clause that can follow "but".
    pub(crate) reason: String,
    scope: Scope,
}

/// What a doubt is about.
enum Scope {
    AnyText,
    /// Texts that hold one of these symbols.
    TextsWith(CharSet),
    /// What these groups capture, and nothing else.
    Groups(Vec<u32>),
}

impl Doubt {
    fn of(departure: &Departure, tree: &Tree, view: View) -> Option<Self> {
        // A comparison in UTF-16 units has the halves of a pair as its symbols.
        let pairs =
            || Scope::TextsWith(surrogates().union(&CharSet::range(0x1_0000, CharSet::MAX)));
        let (what, scope) = match departure {
            Departure::LookbehindOverflow(text) => (
                format!("miscounts the length of the lookbehind {}", quote(text)),
                Scope::AnyText,
            ),
            Departure::LookbehindInUnits(text) => (
                format!(
                    "miscounts characters above U+FFFF in the lookbehind {}",
                    quote(text)
                ),
                pairs(),
            ),
            Departure::SearchInsidePair
                if matches!(view, View::Search | View::Span | View::Groups) =>
            {
                (
                    "can start a match in the middle of a character above U+FFFF".to_owned(),
                    pairs(),
                )
            }
            Departure::SearchInsidePair => return None,
            Departure::ClassUnderV(_) => (
                "of Node 20 misreads some negated classes and set operations under the flag v"
                    .to_owned(),
                Scope::AnyText,
            ),
            Departure::SharpS(_) => (
                "matches ß with ẞ only in some spellings".to_owned(),
                Scope::TextsWith(CharSet::single('ẞ'.into())),
            ),
        };
        Some(Self::new(tree, &what, scope))
    }

    fn of_captures(tree: &Tree, view: View) -> Option<Self> {
        let groups = if tree.groups == 0 {
            Vec::new()
        } else {
            captures::leaking_groups(tree)
        };
        let is_read = |node: &Node| match node {
            Node::Backref { group, .. } | Node::Captured(group, _) => groups.contains(group),
            _ => false,
        };
        let scope = if groups.is_empty() {
            return None;
        } else if tree.root.walk().any(is_read) {
            Scope::AnyText
        } else if view == View::Groups {
            Scope::Groups(groups)
        } else {
            return None;
        };
        Some(Self::new(
            tree,
            "can keep a capture that it should have undone",
            scope,
        ))
    }

    fn new(tree: &Tree, what: &str, scope: Scope) -> Self {
        Self {
            reason: format!("the {} engine {what}, which is not modelled", tree.dialect),
            scope,
        }
    }

    /// Whether the engine may answer otherwise on this text.
    pub(crate) fn touches(&self, mut text: impl Iterator<Item = u32>) -> bool {
        match &self.scope {
            Scope::TextsWith(symbols) => text.any(|code| symbols.contains(code)),
            Scope::AnyText | Scope::Groups(_) => true,
        }
    }

    fn touches_word(&self, word: &Word) -> bool {
        self.touches(word.symbols().iter().filter_map(Symbol::code_point))
    }
}

/// The doubts about some patterns under a view, on strings over `universe`.
pub(crate) fn doubts(trees: &[&Tree], view: View, universe: &CharSet) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for tree in trees {
        doubts.extend(
            tree.departures
                .iter()
                .filter_map(|departure| Doubt::of(departure, tree, view)),
        );
        doubts.extend(Doubt::of_captures(tree, view));
    }
    doubts.retain(|doubt| match &doubt.scope {
        Scope::TextsWith(symbols) => !symbols.intersect(universe).is_empty(),
        Scope::AnyText | Scope::Groups(_) => true,
    });
    doubts
}

/// Takes out of a result all that the doubts can touch.
pub(crate) fn withdraw(result: &mut Comparison, doubts: &[Doubt]) {
    let Some(first) = doubts.first() else { return };
    let reason = match &result.witness {
        None if result.verdict.is_proven() => {
            format!("no difference was found, but {}", first.reason)
        }
        None => return,
        Some(witness) => match spoiler(witness, doubts) {
            Some(doubt) => format!(
                "{} may show a difference, but {}",
                witness.word, doubt.reason
            ),
            None => return keep_witness(result, doubts),
        },
    };
    *result = Comparison {
        algorithm: result.algorithm,
        depth: result.depth,
        ..Comparison::undecided(result.expect, reason)
    };
}

/// The witness stands, but what is said of all other strings does not.
fn keep_witness(result: &mut Comparison, doubts: &[Doubt]) {
    result.relation = None;
    for word in [&mut result.only_left, &mut result.only_right] {
        word.take_if(|word| doubts.iter().any(|doubt| doubt.touches_word(word)));
    }
    if let Some(witness) = &mut result.witness {
        witness.shortest &= witness.word.is_empty();
    }
}

/// A doubt that could make the two sides agree on a witness after all.
fn spoiler<'a>(witness: &Witness, doubts: &'a [Doubt]) -> Option<&'a Doubt> {
    let is_trusted = |group: usize| {
        !doubts.iter().any(|doubt| matches!(&doubt.scope, Scope::Groups(groups) if groups.contains(&(group as u32))))
    };
    let trusted_groups_differ = match (&witness.left, &witness.right) {
        (Outcome::Spans(Some(left)), Outcome::Spans(Some(right))) if left.len() == right.len() => {
            (0..left.len()).any(|group| left[group] != right[group] && is_trusted(group))
        }
        _ => true,
    };
    doubts.iter().find(|doubt| match doubt.scope {
        Scope::Groups(_) => !trusted_groups_differ,
        _ => doubt.touches_word(&witness.word),
    })
}
