//! What is known of each file and folder before any is given to a student.

use index_vec::{IndexVec, index_vec};
use rayon::prelude::*;

use super::exports::{Upload, canvas_names, distinctive, is_canvas_class};
use super::gradescope::Gradescope;
use super::label::Label;
use super::tree::{EntryId, ROOT, Tree};
use crate::grade::files::File;
use crate::grade::matching::Matcher;

/// What is in a file, as far as any question can tell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::grade) enum Holds {
    Note,
    Unreadable,
    Answer,
}

/// Reads a file. That is slow, so it is asked about few.
pub(in crate::grade) type Inspect<'a> = &'a (dyn Fn(&File) -> Holds + Sync);

pub(super) struct Survey<'s, 'a> {
    inspect: Inspect<'s>,
    pub(super) tree: &'s Tree<'a>,
    pub(super) matcher: &'s Matcher,
    pub(super) labels: IndexVec<EntryId, Label<'a>>,
    /// The questions that a readable file answers, or that any in a folder does.
    pub(super) questions: IndexVec<EntryId, Vec<usize>>,
    /// What the name says if an export gave it. A name like Canvas's is believed only in a folder
    /// that turns out to hold students.
    pub(super) uploads: IndexVec<EntryId, Option<Upload<'a>>>,
    /// Whether an export is in a folder, at any depth, beyond doubt.
    pub(super) holds_export: IndexVec<EntryId, bool>,
}

impl<'s, 'a> Survey<'s, 'a> {
    pub(super) fn new(
        tree: &'s Tree<'a>,
        matcher: &'s Matcher,
        gradescope: &Gradescope,
        inspect: Inspect<'s>,
    ) -> Self {
        let entries = &tree.entries;
        let mut is_headed: IndexVec<EntryId, bool> = IndexVec::with_capacity(entries.len());
        for entry in entries {
            let is_heading = entry.is_folder() && matcher.is_heading(entry.name);
            is_headed.push(is_heading || is_headed.get(entry.parent) == Some(&true));
        }
        let read = |index: usize| {
            let id = EntryId::new(index);
            let entry = &entries[id];
            let label = Label::new(
                entry.name,
                entry.is_folder(),
                is_headed[entry.parent],
                matcher,
            );
            let mut questions = Vec::new();
            if label.is_readable {
                let mut path = tree.names(&tree.lineage(id));
                if is_headed[ROOT] {
                    path.insert(0, entries[ROOT].name);
                }
                questions = matcher.find(&path.join("/")).questions;
            }
            (label, (questions, distinctive(entry.name, gradescope)))
        };
        let (labels, (questions, uploads)): (Vec<_>, (Vec<_>, Vec<_>)) =
            (0..entries.len()).into_par_iter().map(read).unzip();
        let mut survey = Self {
            inspect,
            tree,
            matcher,
            labels: labels.into(),
            questions: questions.into(),
            uploads: uploads.into(),
            holds_export: index_vec![false; entries.len()],
        };
        let names: Vec<&str> = entries.iter().map(|entry| entry.name).collect();
        let mut like_canvas = canvas_names(&names).into();
        // Backwards, so that what is in a folder comes before it.
        for id in EntryId::all(entries.len()).rev() {
            if !entries[id].children.is_empty() {
                survey.sum_up(id, &mut like_canvas);
            }
        }
        survey
    }

    /// Nothing for a folder.
    pub(super) fn holds(&self, id: EntryId) -> Option<Holds> {
        let file = self.tree.entries[id].file.filter(|file| !file.is_folder());
        file.map(self.inspect)
    }

    fn sum_up(&mut self, folder: EntryId, like_canvas: &mut IndexVec<EntryId, Option<Upload<'a>>>) {
        let children = &self.tree.entries[folder].children;
        let mut questions = Vec::new();
        let mut plain_children = Vec::new();
        for &child in children {
            questions.extend_from_slice(&self.questions[child]);
            if self.uploads[child].is_some() || self.holds_export[child] {
                self.holds_export[folder] = true;
            } else if !self.labels[child].is_paperwork {
                plain_children.push(child);
            }
        }
        questions.sort_unstable();
        questions.dedup();
        self.questions[folder] = questions;

        // Canvas names everything in its folder, though someone may have added a few files.
        let shaped = plain_children.iter().flat_map(|&child| &like_canvas[child]);
        if 2 * shaped.clone().count() >= plain_children.len() {
            self.holds_export[folder] |= is_canvas_class(shaped);
            for child in plain_children {
                self.uploads[child] = like_canvas[child].take();
            }
        }
    }
}
