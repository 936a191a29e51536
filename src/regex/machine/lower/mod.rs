//! From trees to expressions, keeping only the groups that matter to one query.
//!
//! Expressions are built in normal forms, so two patterns that differ only in how they are written
//! often get the same id.

mod lookaround;
mod nodes;
mod references;
mod repeat;
mod sets;

use hashbrown::HashMap;
use index_vec::IndexVec;

use super::query::{Excluded, Query, Tag};
use super::tables::{Feature, Terms};
use crate::alphabet::Classes;
use crate::regex::tree::{Node, Tree};
pub(super) use nodes::Lowered;
use nodes::{Lowering, Variant};
use sets::LetterSets;

/// The patterns of a machine, and what they have been lowered to so far.
pub(super) struct Patterns<'a> {
    trees: Vec<&'a Tree>,
    pub(super) excluded: Option<&'a Excluded>,
    /// By the position of the tree.
    lowered: HashMap<(usize, Variant), Lowered>,
    sets: LetterSets<'a>,
    /// What each obstacle is called.
    pub(super) features: IndexVec<Feature, &'static str>,
}

impl<'a> Patterns<'a> {
    pub(super) fn new(
        classes: &'a Classes,
        trees: Vec<&'a Tree>,
        excluded: Option<&'a Excluded>,
    ) -> Self {
        Self {
            trees,
            excluded,
            lowered: HashMap::new(),
            sets: LetterSets::new(classes),
            features: IndexVec::new(),
        }
    }

    /// For each of the patterns, whether its longest match wins.
    pub(super) fn prefer_longest(&self) -> impl Iterator<Item = bool> {
        self.trees.iter().map(|tree| tree.prefers_longest())
    }

    /// Each of the patterns, as a query needs it.
    pub(super) fn lower_all(&mut self, query: Query, terms: &mut Terms) -> Vec<Lowered> {
        let mut all = Vec::with_capacity(self.trees.len());
        for (position, &tree) in self.trees.iter().enumerate() {
            let variant = variant_for(query, tree);
            let lowered = self.lowered.entry((position, variant)).or_insert_with(|| {
                Lowering::new(tree, variant, terms, &mut self.sets, &mut self.features).run()
            });
            all.push(lowered.clone());
        }
        all
    }

    /// Any tree, as far as it matters to whether it matches.
    pub(super) fn lower_plain(&mut self, tree: &Tree, terms: &mut Terms) -> Lowered {
        let variant = Variant::default();
        Lowering::new(tree, variant, terms, &mut self.sets, &mut self.features).run()
    }
}

/// The part of a query that makes a difference inside this tree. Most queries share one variant.
fn variant_for(query: Query, tree: &Tree) -> Variant {
    // The tags of the whole match are put around the pattern. Only `\K` sets one inside it.
    let tag = match query.tag {
        Some(Tag::MATCH_END) => None,
        Some(Tag::MATCH_START) if !tree.has(&Node::Keep) => None,
        inside => inside,
    };
    let is_attempt = query.begins_at_mark() && tree.has(&Node::SearchStart);
    Variant { tag, is_attempt }
}
