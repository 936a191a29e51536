//! The state of a walk through all that an expression depends on, and the hashes that it leaves.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::pieces::Fingerprint;
use super::place::Place;
use crate::grammar::model::fingerprint;
use crate::source::syntax::NodeId;

/// How the walk has come to a place.
#[derive(Clone, Default)]
pub(super) struct Path {
    /// Whether the place only decides which code runs, and gives the value no text.
    pub(super) is_condition: bool,
    /// The one member of it that is wanted.
    pub(super) member: Option<String>,
}

/// A place by its address, and the member that is wanted of it.
type Visit = ((NodeId, usize), Option<String>);

#[derive(Default)]
pub(super) struct Digest {
    /// That of the place that is being visited. What is pushed inherits it.
    pub(super) path: Path,
    /// How many parameters have been followed to all their arguments.
    pub(super) handed: usize,
    todo: Vec<(Place, Path)>,
    /// The order of the visits. Holding a place keeps its address its own.
    seen: HashMap<Visit, (usize, Place, bool)>,
    /// With parameters known by their names, and by their positions.
    hashes: [u64; 2],
    /// What the value is taken from and passed through: parameters, members and outside names.
    sources: BTreeSet<String>,
    has_string: bool,
}

impl Digest {
    pub(super) fn push(&mut self, place: Place) {
        self.todo.push((place, self.path.clone()));
    }

    pub(super) fn extend(&mut self, place: Option<Place>) {
        if let Some(place) = place {
            self.push(place);
        }
    }

    /// Pushes some nodes, so that they are visited in turn.
    pub(super) fn follow(&mut self, place: &Place, nodes: &[NodeId]) {
        self.add(&nodes.len().to_string());
        for &node in nodes.iter().rev() {
            self.push(place.at(node));
        }
    }

    /// The next place to visit. For one that has been visited, it only adds which that was.
    pub(super) fn next_place(&mut self) -> Option<Place> {
        loop {
            let (place, path) = self.todo.pop()?;
            let count = self.seen.len();
            let visit = self.seen.entry((place.address(), path.member.clone()));
            let (order, _, was_condition) =
                visit.or_insert_with(|| (count, place.clone(), path.is_condition));
            let (order, now_gives_text) = (*order, *was_condition && !path.is_condition);
            *was_condition &= path.is_condition;
            if order == count || now_gives_text {
                self.path = path;
                return Some(place);
            }
            self.add(&order.to_string());
        }
    }

    pub(super) fn has_met(&self, place: &Place) -> bool {
        self.seen.contains_key(&(place.address(), None))
            || self
                .seen
                .contains_key(&(place.address(), self.path.member.clone()))
    }

    pub(super) fn add(&mut self, text: &str) {
        self.add_each([text, text]);
    }

    pub(super) fn add_string(&mut self, text: &str) {
        self.has_string |= !self.path.is_condition;
        self.add(text);
    }

    pub(super) fn add_source(&mut self, name: &str) {
        if !self.path.is_condition {
            self.sources.insert(name.to_owned());
        }
        self.add(name);
    }

    pub(super) fn add_parameter(&mut self, name: &str, position: usize) {
        let position = position.to_string();
        self.add_each([name, &position]);
        if !self.path.is_condition {
            self.sources.insert(position);
        }
    }

    fn add_each(&mut self, texts: [&str; 2]) {
        for (hash, text) in self.hashes.iter_mut().zip(texts) {
            let mixed = (*hash ^ fingerprint([text])).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            *hash = mixed ^ (mixed >> 29);
        }
    }

    pub(super) fn finish(self) -> Fingerprint {
        let [by_name, by_place] = self.hashes;
        Fingerprint {
            by_name,
            by_place: if self.has_string {
                by_place
            } else {
                fingerprint(&self.sources)
            },
        }
    }
}
