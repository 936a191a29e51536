//! Patterns on which an engine is known to break its own rules.
//!
//! The rules are what is compared. So a proof counts for nothing if a departure can touch any
//! string that it covers, and neither does a witness that a departure can touch.

mod captures;

use super::restate::idiom::as_atomic_groups;
use crate::alphabet::{CharSet, Symbol, Word};
use crate::question::{Comparison, Dialect, GroupKey, Match, View, Witness};
use crate::regex::plain::replay::is_about_positions;
use crate::regex::tree::encoding::Encoding;
use crate::regex::tree::inside_pair::is_passable_inside_pair;
use crate::regex::tree::unicode::{LOW_SURROGATES, surrogates};
use crate::regex::tree::utf16::wide_characters;
use crate::regex::tree::{Departure, Node, Reach, Tree, utf8};
use crate::text::quote;

/// What an engine may do otherwise than the tree says, under one view.
pub(crate) struct Doubt {
    /// A clause that can follow "but".
    pub(crate) reason: String,
    scope: Scope,
    /// Whether patterns that agree by the rules are known to agree in the engine too.
    spares_proofs: bool,
}

/// What a doubt is about.
enum Scope {
    AnyText,
    /// Texts that hold one of these symbols.
    TextsWith(CharSet),
    /// What these groups capture, and nothing else.
    Groups {
        numbers: Vec<u32>,
        names: Vec<String>,
    },
}

impl Scope {
    /// What a departure can change under a view, if anything.
    fn of(reach: &Reach, tree: &Tree, view: View) -> Option<Self> {
        match reach {
            Reach::AnyText => Some(Self::AnyText),
            Reach::TextsWith(symbols) => Some(Self::TextsWith(symbols.clone())),
            Reach::WholeText => (view == View::Full).then_some(Self::AnyText),
            Reach::Positions => is_about_positions(view).then_some(Self::AnyText),
            Reach::Groups(numbers) => {
                (view == View::Groups).then(|| Self::groups(numbers.clone(), tree))
            }
        }
    }

    fn groups(numbers: Vec<u32>, tree: &Tree) -> Self {
        let mut names = tree.names.clone();
        names.retain(|(number, _)| numbers.contains(number));
        let names = names.into_iter().map(|(_, name)| name).collect();
        Self::Groups { numbers, names }
    }

    /// Texts with a character above U+FFFF. A comparison in UTF-16 units has the halves of such a
    /// character as its symbols.
    fn wide_characters() -> Self {
        Self::TextsWith(surrogates().union(&wide_characters()))
    }
}

impl Doubt {
    /// `fault` completes "the java engine ...".
    fn new(tree: &Tree, fault: &str, scope: Scope) -> Self {
        Self {
            reason: format!("the {} engine {fault}, which is not modelled", tree.dialect),
            scope,
            spares_proofs: false,
        }
    }

    /// The doubt that a departure raises, if it can show under this view.
    fn of_departure(departure: &Departure, tree: &Tree, view: View) -> Option<Self> {
        match departure {
            Departure::LookbehindOverflow(text) => {
                let fault = format!("miscounts the length of the lookbehind {}", quote(text));
                Some(Self::new(tree, &fault, Scope::AnyText))
            }
            Departure::LookbehindInUnits(text) => {
                let text = quote(text);
                let fault = format!("miscounts characters above U+FFFF in the lookbehind {text}");
                Some(Self::new(tree, &fault, Scope::wide_characters()))
            }
            Departure::SearchInsidePair => {
                if !matches!(view, View::Search | View::Span | View::Groups | View::All) {
                    return None;
                }
                let fault = "can start a match in the middle of a character above U+FFFF";
                Some(Self::new(tree, fault, Scope::wide_characters()))
            }
            Departure::ClassUnderV(_) => {
                let fault =
                    "of Node 20 misreads some negated classes and set operations under the flag v";
                Some(Self::new(tree, fault, Scope::AnyText))
            }
            Departure::Described { fault, reach, .. } => {
                Some(Self::new(tree, fault, Scope::of(reach, tree, view)?))
            }
            // Which groups it touches is found by `of_captures`.
            Departure::StaleCaptures => None,
            Departure::SharpS(_) => {
                let fault = "matches ß with ẞ only in some spellings";
                let scope = Scope::TextsWith(CharSet::single('ẞ'.into()));
                Some(Self::new(tree, fault, scope))
            }
        }
    }

    /// The doubt about groups that leak, if what they hold can show under this view.
    fn of_captures(tree: &Tree, view: View) -> Option<Self> {
        let leaking = captures::leaking_groups(tree);
        if leaking.is_empty() {
            return None;
        }
        // A backreference or a condition lets a wrong capture decide what matches. But in
        // `(?=(x))\1` the capture has only just been made.
        let simple = as_atomic_groups(tree);
        let mut groups_read = simple.root.walk().filter_map(Node::group_read);
        let scope = if groups_read.any(|group| leaking.contains(&group)) {
            Scope::AnyText
        } else if view == View::Groups {
            Scope::groups(leaking, tree)
        } else {
            return None;
        };
        let fault = "can keep a capture that it should have undone";
        Some(Self::new(tree, fault, scope))
    }

    /// After an empty match Java steps one UTF-16 unit, and searches on from there.
    fn of_step_inside_pair(tree: &Tree, trees: &[&Tree], universe: &CharSet) -> Option<Self> {
        let root = &tree.root;
        if tree.dialect != Dialect::Java || !root.may_be_empty() {
            return None;
        }
        // There a lookbehind reads past its own end, and so fails, whatever its class holds.
        let denies_class = |node: &Node| match node {
            Node::Look {
                behind: true,
                negated: true,
                body,
            } => **body != Node::any(),
            _ => false,
        };
        if !is_passable_inside_pair(root) && !root.walk().any(denies_class) {
            return None;
        }
        // To a pattern that never looks back, what is left is a text that begins with a lone low
        // surrogate. A proof has covered that text too.
        let looks_back =
            |node: &Node| matches!(node, Node::Look { behind: true, .. } | Node::SearchStart);
        let sees_only_the_rest =
            |tree: &&Tree| tree.dialect == Dialect::Java && !tree.root.walk().any(looks_back);
        let left_out = CharSet::from_ranges([LOW_SURROGATES]).minus(universe);
        let fault = "steps into the middle of a character above U+FFFF after an empty match";
        Some(Self {
            spares_proofs: left_out.is_empty() && trees.iter().all(sees_only_the_rest),
            ..Self::new(tree, fault, Scope::wide_characters())
        })
    }

    /// Whether the engine may answer otherwise on this text.
    pub(crate) fn touches(&self, mut text: impl Iterator<Item = u32>) -> bool {
        match &self.scope {
            Scope::TextsWith(symbols) => text.any(|code| symbols.contains(code)),
            Scope::AnyText | Scope::Groups { .. } => true,
        }
    }

    fn touches_word(&self, word: &Word) -> bool {
        if word.bytes().is_some() {
            return self.touches(word.text().chars().map(u32::from));
        }
        self.touches(word.symbols().iter().filter_map(Symbol::code_point))
    }

    fn is_about_group(&self, group: GroupKey) -> bool {
        let Scope::Groups { numbers, names } = &self.scope else {
            return false;
        };
        match group {
            GroupKey::Number(number) => numbers.contains(&number),
            GroupKey::Name(name) => names.iter().any(|own| own == name),
        }
    }
}

/// The doubts about some patterns under a view, on strings over `universe`.
pub(crate) fn doubts(trees: &[&Tree], view: View, universe: &CharSet) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for tree in trees {
        for departure in &tree.departures {
            if let Some(doubt) = Doubt::of_departure(departure, tree, view) {
                doubts.push(doubt);
            }
        }
        if view == View::All {
            doubts.extend(Doubt::of_step_inside_pair(tree, trees, universe));
        }
        if view == View::All && steps_unlike_the_others(tree, trees) {
            let fault = "steps into the middle of a character after an empty match in sed";
            let beyond_ascii = CharSet::range(0, 0x7f).complement();
            doubts.push(Doubt::new(tree, fault, Scope::TextsWith(beyond_ascii)));
        }
        if let Some(doubt) = Doubt::of_captures(tree, view) {
            doubts.push(doubt);
        }
    }
    // Bytes above ASCII can spell any character.
    let spells_all = Encoding::of(trees) == Some(Encoding::Utf8) && utf8::exceeds_ascii(universe);
    doubts.retain(|doubt| match &doubt.scope {
        Scope::TextsWith(symbols) => spells_all || !symbols.intersect(universe).is_empty(),
        Scope::AnyText | Scope::Groups { .. } => true,
    });
    doubts
}

/// After an empty match sed steps one byte, and can find another inside a character. Patterns of
/// its own that have no anchors all find the same there.
fn steps_unlike_the_others(tree: &Tree, trees: &[&Tree]) -> bool {
    let is_anchor = |node: &Node| matches!(node, Node::Look { .. });
    let is_plain = |other: &&Tree| other.dialect.is_posix() && !other.root.walk().any(is_anchor);
    tree.dialect.is_posix() && tree.root.may_be_empty() && !trees.iter().all(is_plain)
}

/// The further doubts, for a view that is made to compare groups too.
pub(crate) fn doubts_about_groups(trees: &[&Tree]) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for tree in trees {
        doubts.extend(Doubt::of_captures(tree, View::Groups));
        for departure in &tree.departures {
            if let Departure::Described {
                reach: Reach::Positions | Reach::Groups(_),
                ..
            } = departure
            {
                doubts.extend(Doubt::of_departure(departure, tree, View::Groups));
            }
        }
    }
    doubts
}

/// Takes out of a result all that the doubts can touch.
pub(crate) fn withdraw(result: &mut Comparison, doubts: &[Doubt]) {
    if doubts.is_empty() {
        return;
    }
    if let Some(witness) = &result.witness {
        let Some(doubt) = doubt_about_witness(witness, doubts) else {
            keep_only_witness(result, doubts);
            return;
        };
        let word = &witness.word;
        let reason = format!("{word} may show a difference, but {}", doubt.reason);
        make_undecided(result, reason);
    } else if result.verdict.is_proven()
        && let Some(doubt) = doubts.iter().find(|doubt| !doubt.spares_proofs)
    {
        let reason = format!("no difference was found, but {}", doubt.reason);
        make_undecided(result, reason);
    }
}

fn make_undecided(result: &mut Comparison, reason: String) {
    *result = Comparison {
        algorithm: result.algorithm,
        depth: result.depth,
        ..Comparison::undecided(result.expect, reason)
    };
}

/// The witness stands, but what is said of all other strings does not.
fn keep_only_witness(result: &mut Comparison, doubts: &[Doubt]) {
    result.relation = None;
    for word in [&mut result.only_left, &mut result.only_right] {
        word.take_if(|word| doubts.iter().any(|doubt| doubt.touches_word(word)));
    }
    if let Some(witness) = &mut result.witness {
        // In the engine, a shorter word may differ too.
        witness.shortest &= witness.word.is_empty();
    }
}

/// A doubt that could make the two sides agree on a witness after all.
fn doubt_about_witness<'a>(witness: &Witness, doubts: &'a [Doubt]) -> Option<&'a Doubt> {
    let rests_on_doubted_groups = differs_only_in_doubted_groups(witness, doubts);
    doubts.iter().find(|doubt| match doubt.scope {
        Scope::Groups { .. } => rests_on_doubted_groups,
        Scope::AnyText | Scope::TextsWith(_) => doubt.touches_word(&witness.word),
    })
}

fn differs_only_in_doubted_groups(witness: &Witness, doubts: &[Doubt]) -> bool {
    let is_doubted = |&group: &GroupKey| doubts.iter().any(|doubt| doubt.is_about_group(group));
    let are_alike = |(left, right): (&Match, &Match)| {
        left.span == right.span
            && left.groups.keys().eq(right.groups.keys())
            && left
                .groups
                .iter()
                .all(|(key, span)| right.groups[key] == *span || is_doubted(key))
    };
    let [left, right] = [&witness.left, &witness.right].map(|outcome| outcome.matches());
    !left.is_empty() && left.len() == right.len() && left.iter().zip(&right).all(are_alike)
}
